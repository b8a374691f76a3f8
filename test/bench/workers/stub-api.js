import axios from 'axios'

export const API_URL = 'https://api.example.com'
const BODY = JSON.stringify({ code: 1, data: { id: 7, name: 'An order', lines: [1, 2, 3] } })

const encode = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')

/** A JWT, since axios-jwt takes nothing else. */
export function createToken(id, ttlSeconds = 3600) {
  const iat = Math.floor(Date.now() / 1000)
  return `${encode({ alg: 'HS256', typ: 'JWT' })}.${encode({ sub: '1', jti: id, iat, exp: iat + ttlSeconds })}.${'s'.repeat(43)}`
}

/** A server with no network, so that only the client is measured. It checks the token of every request. */
export function createStubApi({ isOpen = false } = {}) {
  const api = { token: createToken(0), served: 0, refreshes: 0, gate: undefined }
  let expected = `Bearer ${api.token}`
  function statusFor(authorization) {
    if (!isOpen && authorization !== expected) return 401
    api.served++
    return 200
  }

  return Object.assign(api, {
    expire: () => void (expected = null),
    async refresh() {
      const id = ++api.refreshes
      await api.gate
      // A refresh that overlaps another gets the same token, so that a client is not punished for making both.
      if (!expected) expected = `Bearer ${(api.token = createToken(id))}`
      return api.token
    },
    async adapter(config) {
      const status = statusFor(config.headers.Authorization)
      const response = {
        status,
        data: status === 200 ? BODY : '',
        headers: { 'content-type': 'application/json' },
        config,
        request: {},
      }
      if (status === 200) return response
      throw new axios.AxiosError('Refused', 'ERR_BAD_REQUEST', config, response.request, response)
    },
    async fetch(_, init) {
      const status = statusFor(new Headers(init?.headers).get('authorization'))
      return new Response(status === 200 ? BODY : null, { status, headers: { 'content-type': 'application/json' } })
    },
  })
}

/** Installs a localStorage that counts its reads. A Map is faster than a browser's storage, which favours those who read it. */
export function installStorage() {
  const items = new Map()
  const storage = {
    reads: 0,
    getItem: (key) => (storage.reads++, items.get(key) ?? null),
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
  }
  Object.defineProperty(globalThis, 'localStorage', { value: storage, configurable: true })
  return storage
}
