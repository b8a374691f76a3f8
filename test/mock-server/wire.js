import { createMockServer } from 'tokenlatch/testing'

export const API = 'https://host.test/api'

/**
 * A mock server, and `call(path, init)`, which gives the status, headers and parsed body of its reply.
 * `init` also takes `json` and `form`, which make it a POST.
 */
export function start(dialect, options) {
  const server = createMockServer({ dialect, apiUrl: API, ...options })

  async function call(path, { json, form, headers, ...init } = {}) {
    const response = await server.fetch(path.startsWith('/') ? API + path : path, {
      ...(json && { method: 'POST', body: JSON.stringify(json) }),
      ...(form && { method: 'POST', body: new URLSearchParams(form) }),
      headers: { ...(json && { 'content-type': 'application/json' }), ...headers },
      ...init,
    })
    const text = await response.text()
    const body = /^[{["]/.test(text) ? JSON.parse(text) : text
    return { status: response.status, headers: Object.fromEntries(response.headers), body }
  }

  return { server, call, outcomes: () => server.requests.map(({ outcome }) => outcome) }
}

/** The dualToken dialect, signed in, for the tests of what all dialects share. */
export function startSignedIn(options) {
  const started = start('dualToken', options)
  const tokens = started.server.login().data
  return {
    ...started,
    tokens,
    get: (path = '/orders', token = tokens.accessToken, init = {}) =>
      started.call(path, { headers: { authentication: token }, ...init }),
    refresh: (token = tokens.refreshToken, init = {}) =>
      started.call(`/user/user/refresh-token?refreshToken=${encodeURIComponent(token)}`, { method: 'POST', ...init }),
  }
}

export const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } })
export const jwtClaims = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url').toString())
