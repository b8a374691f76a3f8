// Runs a model of a server. A model is the server's replies, as plain data and functions:
// - `tokenIn(request)`, `accessSeconds`, `refreshSeconds`, and `claims`, the time claims of its JWTs if it has any;
// - `loggedIn(pair)`, `wrongPassword`, `refused(why, request)` and `forbidden`;
// - `refresh`: its `route`, `tokenIn(request)`, `granted(pair)`, `refused(why, request)`, and whether it `rotates`;
// - `logout`: its `route`, and what it `takes`: a 'live token', 'any token' or the 'refresh token'.
import { asBrowser, postJson } from '../../support/as-browser.js'
import { API } from '../../support/manual-app.js'
import { PASSWORD } from '../../support/server-checks.js'

export const reply = (status, body, headers) => ({ status, body, headers })
export const ok = (body, headers) => reply(200, body, headers)
export const bearerIn = ({ headers }) => /^Bearer (\S+)$/.exec(headers.authorization)?.[1]

const parseJson = (text) => (text.startsWith('{') ? JSON.parse(text) : {})

async function readRequest(request) {
  const headers = Object.fromEntries(request.headers)
  const text = await request.text()
  const isForm = /urlencoded/.test(headers['content-type'])
  return {
    route: `${request.method} ${new URL(request.url).pathname}`,
    headers,
    json: /json/.test(headers['content-type']) ? parseJson(text) : {},
    form: isForm ? Object.fromEntries(new URLSearchParams(text)) : {},
  }
}

function toResponse({ status, body, headers }) {
  const isText = typeof body === 'string'
  const type = isText ? 'text/html' : 'application/json'
  return new Response(isText ? body : JSON.stringify(body), { status, headers: { 'content-type': type, ...headers } })
}

export function startModel(model) {
  const { tokenIn = bearerIn, accessSeconds, refreshSeconds, claims, refresh, logout } = model
  /** Each token's sign-in, kind and state: 'live', 'expired' or 'spent'. */
  const tokens = new Map()
  let refreshes = 0

  function mint(signIn, kind, seconds) {
    const now = Math.floor(Date.now() / 1000)
    const times = { iat: model.keepsIat ? signIn.at : now, nbf: now, exp: now + seconds }
    const payload = { sub: '7', ...Object.fromEntries((claims ?? []).map((name) => [name, times[name]])) }
    const random = `${kind}${tokens.size}`.padEnd(40, 'x0')
    const token = claims ? `e30.${Buffer.from(JSON.stringify(payload)).toString('base64url')}.${random}` : random
    tokens.set(token, { signIn, kind, state: 'live' })
    return token
  }

  const mintPair = (signIn, kept) => ({
    access: mint(signIn, 'access', accessSeconds),
    refresh: refresh && !refresh.isSelf ? (kept ?? mint(signIn, 'refresh', refreshSeconds)) : undefined,
  })

  function stateOf(token, kind) {
    const found = tokens.get(token)
    if (!token) return 'missing'
    return found?.kind !== kind || found.signIn.isRevoked ? 'revoked' : found.state
  }

  function onRefresh(request) {
    refreshes += 1
    const token = refresh.tokenIn(request)
    const state = stateOf(token, refresh.isSelf ? 'access' : 'refresh')
    if (state !== 'live' && !(refresh.isSelf && state === 'expired')) return refresh.refused(state, request)
    if (refresh.rotates) tokens.get(token).state = 'spent'
    return refresh.granted(mintPair(tokens.get(token).signIn, refresh.rotates ? undefined : token))
  }

  function onLogout(request) {
    const takesRefreshToken = logout.takes === 'refresh token'
    const token = takesRefreshToken ? refresh.tokenIn(request) : tokenIn(request)
    const state = stateOf(token, takesRefreshToken ? 'refresh' : 'access')
    if (state !== 'live' && logout.takes === 'live token') return model.refused(state, request)
    if (state === 'live' && !logout.revokesNothing) tokens.get(token).signIn.isRevoked = true
    return ok({}, logout.headers)
  }

  function answer(request) {
    if (request.route === 'POST /login') {
      const signIn = { at: Math.floor(Date.now() / 1000) }
      return request.json.password === PASSWORD ? model.loggedIn(mintPair(signIn)) : model.wrongPassword
    }
    if (request.route === refresh?.route) return onRefresh(request)
    if (request.route === logout?.route) return onLogout(request)
    if (!['GET /orders', 'GET /admin'].includes(request.route)) return reply(404, {})
    const state = stateOf(tokenIn(request), 'access')
    if (state !== 'live') return model.refused(state, request)
    return request.route === 'GET /admin' ? model.forbidden : ok({ served: true })
  }

  const fetch = asBrowser(async (request) => toResponse(answer(await readRequest(request))))
  const entries = () => [...tokens.values()]
  const isUsable = ({ signIn, state }) =>
    !signIn.isRevoked && (state === 'live' || (refresh?.isSelf && state === 'expired'))
  function expire(kind = 'access') {
    for (const entry of entries()) if (entry.kind === kind && entry.state === 'live') entry.state = 'expired'
  }

  return {
    apiUrl: API,
    fetch,
    logIn: async (password) => (await fetch(`${API}/login`, postJson({ password }))).json(),
    expire,
    revoke() {
      for (const { signIn } of entries()) signIn.isRevoked = true
    },
    refreshes: () => refreshes,
    isSignedIn: () => entries().some(isUsable),
  }
}
