import { SECRET } from './server.js'

const BROWSER_TIMEOUT_MS = 300_000

/** The way to the server's own endpoints, with its faults, and the cookie jar that all tabs share. */
export function createNetwork({ clock, note, setup, server }) {
  const network = { fault: 'none', upMs: 0, downMs: 0, cookie: undefined, sessionCookie: undefined }
  let calls = 0

  const isCookieOnly = setup.cookie === 'session'

  /** A reply that `isLate` was asked for before the last sign-in, or may have been. */
  function takeCookies(page, { accessToken, refreshToken }, { isLate }) {
    if (!isCookieOnly && !(setup.cookie && refreshToken)) return
    const [was, login] = [network.sessionCookie ?? network.cookie, accessToken].map(
      (token) => server.loginOf(token)?.id,
    )
    if (isLate && was !== login) note('cookieOverwritten', { was, login })
    if (was !== login) note('cookieChanged', { page, login, isLate })
    if (refreshToken) network.cookie = refreshToken
    if (isCookieOnly) network.sessionCookie = accessToken
  }

  /** What the page's script gets of a grant. */
  function receive(page, { refreshToken, ...grant }, { switchId } = {}) {
    const { accessToken, accessTtlMs = setup.slides && setup.accessTtlMs, refreshTtlMs } = grant
    // With no token to know it by, a grant is known in storage by its `logoutHint`.
    const token = isCookieOnly ? accessToken.replace(SECRET, 'hint-') : accessToken
    note('granted', { page, ...server.describe(accessToken), token, accessTtlMs, refreshTtlMs, switchId })
    if (isCookieOnly) return { ...grant, accessToken: undefined, logoutHint: token }
    return setup.cookie ? grant : { ...grant, refreshToken }
  }

  network.logIn = (page, user, { byDialog, isOverruled } = {}) => {
    const grant = server.logIn(user)
    takeCookies(page, grant, { isLate: isOverruled })
    note(isOverruled ? 'overruled' : 'signIn', { page, user, login: grant.user.login, byDialog })
    return receive(page, grant)
  }

  /** The reply for `setTokens`, if the server still knows the login. */
  network.switchTenant = (page, { id, login, withRefreshToken }) => {
    if (setup.cookie && server.loginOf(network.sessionCookie ?? network.cookie)?.id !== login) return undefined
    const grant = server.switchTenant(login, { withRefreshToken })
    if (!grant) return undefined
    takeCookies(page, grant, { isLate: false })
    note('switched', { page, id, ...server.describe(grant.accessToken), withRefreshToken })
    return receive(page, grant, { switchId: id })
  }

  function answer(url, { token, tenant }, fault) {
    if (fault === 'offline') return undefined
    if (fault === '503') return { status: 503, headers: { 'retry-after': '2' }, body: `No upstream for ${token}` }
    if (fault === 'portal') return { status: 200, body: '<html>Accept the terms</html>' }
    if (url.endsWith('/refresh')) return server.refresh(token, tenant)
    server.logOut(token)
    return { status: 200 }
  }

  network.send = (page, { url, body }) =>
    new Promise((resolve, reject) => {
      const { fault, upMs, downMs } = network
      const token = setup.cookie ? (network.cookie ?? network.sessionCookie) : JSON.parse(body).token
      const call = {
        page,
        call: ++calls,
        path: url.slice(url.lastIndexOf('/')),
        token,
        login: server.loginOf(token)?.id,
        tenant: server.loginOf(token)?.tenant,
      }
      note('called', call)
      // The call is on its way, and arrives even if its page closes.
      clock.after(upMs, undefined, () => {
        const reply = answer(url, call, fault)
        note('served', { ...call, status: reply?.status, rotated: !!reply?.body?.refreshToken })
        // The browser takes the cookie while the page's script is frozen too.
        clock.after(fault === 'silent' ? BROWSER_TIMEOUT_MS : downMs, undefined, () => {
          if (page.isClosed) return
          const isLost = !reply || fault === 'lost' || fault === 'silent'
          const isGrant = !isLost && reply.body?.accessToken
          if (isGrant) takeCookies(page, reply.body, { isLate: true })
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
