const BROWSER_TIMEOUT_MS = 300_000

/** The way to the server's own endpoints, with its faults, and the cookie jar that all tabs share. */
export function createNetwork({ clock, note, setup, server }) {
  const network = { fault: 'none', upMs: 0, downMs: 0, cookie: undefined }
  let calls = 0

  function takeCookie({ refreshToken }, isRefresh) {
    if (!setup.cookie || !refreshToken) return
    const [was, login] = [network.cookie, refreshToken].map((token) => server.loginOf(token)?.id)
    if (isRefresh && was !== login) note('cookieOverwritten', { was, login })
    network.cookie = refreshToken
  }

  /** What the page's script gets of a grant. */
  function receive(page, { refreshToken, ...grant }) {
    const { accessToken: token, accessTtlMs, refreshTtlMs } = grant
    note('granted', { page, token, login: server.loginOf(token).id, accessTtlMs, refreshTtlMs })
    return setup.cookie ? grant : { ...grant, refreshToken }
  }

  network.logIn = (page, user, byDialog) => {
    const grant = server.logIn(user)
    takeCookie(grant)
    note('signIn', { page, user, login: grant.user.login, byDialog })
    return receive(page, grant)
  }

  function answer(url, token, fault) {
    if (fault === 'offline') return undefined
    if (fault === '503') return { status: 503, headers: { 'retry-after': '2' }, body: `No upstream for ${token}` }
    if (fault === 'portal') return { status: 200, body: '<html>Accept the terms</html>' }
    if (url.endsWith('/refresh')) return server.refresh(token)
    server.logOut(token)
    return { status: 200 }
  }

  network.send = (page, { url, body }) =>
    new Promise((resolve, reject) => {
      const { fault, upMs, downMs } = network
      const token = setup.cookie ? network.cookie : JSON.parse(body).token
      const call = {
        page,
        call: ++calls,
        path: url.slice(url.lastIndexOf('/')),
        token,
        login: server.loginOf(token)?.id,
      }
      note('called', call)
      // The call is on its way, and arrives even if its page closes.
      clock.after(upMs, undefined, () => {
        const reply = answer(url, token, fault)
        note('served', { ...call, status: reply?.status, rotated: !!reply?.body?.refreshToken })
        // The browser takes the cookie while the page's script is frozen too.
        clock.after(fault === 'silent' ? BROWSER_TIMEOUT_MS : downMs, undefined, () => {
          if (page.isClosed) return
          const isLost = !reply || fault === 'lost' || fault === 'silent'
          const isGrant = !isLost && reply.body?.accessToken
          if (isGrant) takeCookie(reply.body, true)
          clock.after(0, page, () => {
            note(isLost ? 'lost' : 'answered', { ...call, status: reply?.status })
            if (isLost) reject(new Error(`Failed to fetch ${url}?token=${token}`))
            else resolve({ headers: {}, ...reply, ...(isGrant && { body: receive(page, reply.body) }) })
          })
        })
      })
    })

  return network
}
