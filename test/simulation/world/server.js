export const SECRET = 'secret-'
const RENEW_AFTER_MS = 1000

const refuse = (error, status = 401) => ({ status, body: { error } })

/** A strict server: there is no grace period, and a rotated refresh token that comes back revokes its login. */
export function createServer({ clock, note, setup }) {
  const { refresh, killsOldTokens, accessTtlMs, refreshTtlMs, tellsLifetimes, renewsByHeader, slides } = setup
  const tokens = new Map()
  const logins = []

  /** A token's `tenant` counts the login's calls for `setTokens`, as of when the client asked for it. */
  function mint(login, ttlMs, tenant) {
    const token = `${SECRET}${tokens.size + 1}`
    tokens.set(token, { login, tenant, bornAt: clock.now, endsAt: clock.now + ttlMs })
    return token
  }

  function expire(login) {
    for (const token of login.accessTokens.splice(0)) tokens.get(token).endsAt = 0
  }

  function grant(login, { withRefreshToken, tenant = login.tenant }) {
    if (killsOldTokens) expire(login)
    const accessToken = mint(login, accessTtlMs, tenant)
    login.accessTokens.push(accessToken)
    if (withRefreshToken) login.refreshToken = mint(login, refreshTtlMs)
    return {
      accessToken,
      userId: login.user,
      ...(tellsLifetimes && { accessTtlMs }),
      ...(withRefreshToken && { refreshToken: login.refreshToken, ...(tellsLifetimes && { refreshTtlMs }) }),
    }
  }

  const profileOf = ({ user, id }) => ({ user: { name: user, login: id } })
  const isOver = (token) => clock.now >= tokens.get(token).endsAt

  function kill(login, code, why) {
    if (!login || login.refusal) return
    login.refusal = code
    note('killed', { login: login.id, why })
  }

  return {
    loginOf: (token) => tokens.get(token)?.login,
    /** What the history says of a token. */
    describe(token) {
      const { login, tenant } = tokens.get(token) ?? {}
      return { token, login: login?.id, user: login?.user, tenant }
    },
    expireAll: () => logins.forEach(expire),
    revokeAll: (code) => logins.forEach((login) => kill(login, code, 'revoked')),
    logOut: (token) => kill(tokens.get(token)?.login, 'AUTH_INVALID', 'logout'),
    logIn(user) {
      const login = { id: logins.length + 1, user, tenant: 0, accessTokens: [], retired: [] }
      logins.push(login)
      return { ...grant(login, { withRefreshToken: refresh !== 'none' }), ...profileOf(login) }
    },
    /** New tokens for a live login. A refresh token that this replaces is refused from now on, but revokes nothing. */
    switchTenant(id, { withRefreshToken }) {
      const login = logins[id - 1]
      if (!login || login.refusal) return undefined
      login.tenant++
      if (withRefreshToken) login.retired.push(login.refreshToken)
      return grant(login, { withRefreshToken })
    },
    refresh(token, tenant) {
      const login = tokens.get(token)?.login
      if (!login) return refuse('AUTH_INVALID')
      if (login.retired.includes(token)) return refuse('AUTH_INVALID')
      if (token !== login.refreshToken) kill(login, 'AUTH_INVALID', 'reuse')
      else if (isOver(token)) kill(login, 'AUTH_INVALID', 'refresh token expired')
      if (login.refusal) return refuse(login.refusal)
      const granted = grant(login, { withRefreshToken: refresh === 'rotating', tenant })
      // A launch that has only the cookie learns from this reply who is signed in.
      return { status: 200, body: { ...granted, ...(setup.cookie && profileOf(login)) } }
    },
    serve(path, token, hasSteppedUp) {
      const login = tokens.get(token)?.login
      if (!login) return path === '/guests' ? { status: 200 } : refuse('AUTH_INVALID')
      if (login.refusal) return refuse(login.refusal)
      if (isOver(token) || path === '/stubborn') return refuse('ACCESS_TOKEN_EXPIRED')
      if (slides) tokens.get(token).endsAt = clock.now + accessTtlMs
      if (path === '/admin') return refuse('FORBIDDEN', 403)
      if (path === '/pay' && !hasSteppedUp) {
        return { status: 401, headers: { 'www-authenticate': 'Bearer error="insufficient_user_authentication"' } }
      }
      if (!renewsByHeader || clock.now - tokens.get(token).bornAt < RENEW_AFTER_MS) return { status: 200 }
      const renewed = mint(login, accessTtlMs, tokens.get(token).tenant)
      login.accessTokens.push(renewed)
      note('renewed', { login: login.id, token: renewed })
      return { status: 200, headers: { 'x-token': renewed } }
    },
  }
}
