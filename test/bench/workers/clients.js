// Each library, set up as its own documentation advises. A process loads only the one that it measures.
import axios from 'axios'
import { API_URL, createToken } from './stub-api.js'

const ownBackend = (api) => ({ refresh: async () => ({ accessToken: await api.refresh() }) })

async function createTokenlatchSession(api, backend) {
  const { createSession } = await import('tokenlatch')
  const { browser } = await import('tokenlatch/browser')
  const options = { apiUrl: API_URL, storage: localStorage, publicPaths: ['/auth/**'], refreshTimeoutMs: 600_000 }
  const session = createSession({ platform: browser(), backend, ...options })
  await session.signIn({ accessToken: api.token, refreshToken: 'refresh' })
  return session
}

const tokenlatch = (backendFor) => async (api, instance) => {
  const { attachAxios } = await import('tokenlatch/axios')
  attachAxios(await createTokenlatchSession(api, backendFor(api, await import('tokenlatch/backends'))), instance)
}

const overFetch = (send) => ({ get: (path, init) => send(API_URL + path, init) })

const SETUPS = {
  axios: () => undefined,
  fetch: (api) => overFetch(api.fetch),
  tokenlatch: tokenlatch(ownBackend),
  'tokenlatch envelope': tokenlatch((api) => ({ ...ownBackend(api), envelope: true })),
  'tokenlatch described': tokenlatch((api, { defineBackend }) => ({
    ...defineBackend({ refresh: '/auth/refresh' }),
    ...ownBackend(api),
  })),
  'tokenlatch sliding': tokenlatch((_, { slidingToken }) =>
    slidingToken({ header: 'Authorization', prefix: 'Bearer' }),
  ),

  async 'tokenlatch fetch'(api) {
    const { createFetch } = await import('tokenlatch/fetch')
    return overFetch(createFetch(await createTokenlatchSession(api, ownBackend(api)), { fetch: api.fetch }))
  },

  async 'axios-auth-refresh'(api, instance) {
    const { createAuthRefresh } = await import('axios-auth-refresh')
    localStorage.setItem('token', api.token)
    instance.interceptors.request.use((request) => {
      request.headers.Authorization = `Bearer ${localStorage.getItem('token')}`
      return request
    })
    // By default it rejects a request that is refused while a refresh is under way. It shares the refresh either way.
    createAuthRefresh(instance, async () => localStorage.setItem('token', await api.refresh()), {
      deduplicateRefresh: false,
    })
  },

  async 'axios-jwt'(api, instance) {
    const { applyAuthTokenInterceptor, setAuthTokens } = await import('axios-jwt')
    // It finds its storage on `window`.
    globalThis.window = globalThis
    applyAuthTokenInterceptor(instance, { requestRefresh: api.refresh })
    const store = (accessToken) => setAuthTokens({ accessToken, refreshToken: 'refresh' })
    await store(api.token)
    // It goes by the JWT's own expiry, and does not act on a 401.
    return { expire: () => (api.expire(), store(createToken('old', -60))) }
  },

  async alova(api, instance) {
    const { createAlova } = await import('alova')
    const { createServerTokenAuthentication } = await import('alova/client')
    const { axiosRequestAdapter } = await import('@alova/adapter-axios')
    localStorage.setItem('token', api.token)
    const { onAuthRequired, onResponseRefreshToken } = createServerTokenAuthentication({
      assignToken: (method) => void (method.config.headers.Authorization = `Bearer ${localStorage.getItem('token')}`),
      refreshTokenOnError: {
        isExpired: (error) => error.response?.status === 401,
        handler: async () => localStorage.setItem('token', await api.refresh()),
      },
    })
    const alova = createAlova({
      requestAdapter: axiosRequestAdapter({ axios: instance }),
      // By default it would answer most of these requests from its cache, or merge them.
      cacheFor: null,
      shareRequest: false,
      beforeRequest: onAuthRequired(),
      responded: onResponseRefreshToken(),
    })
    return { get: (path, config) => alova.Get(path, config).send() }
  },
}

/** Gives `get(path, config)`, and `expire()`, after which the library must refresh. */
export async function createClient(name, api, { hasInterceptor = false } = {}) {
  const instance = axios.create({ baseURL: API_URL, adapter: api.adapter })
  if (hasInterceptor) instance.interceptors.request.use((config) => config)
  return { get: instance.get, expire: api.expire, ...(await SETUPS[name](api, instance)) }
}
