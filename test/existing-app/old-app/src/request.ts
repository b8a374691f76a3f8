import axios from 'axios'
import { router } from './router'
import { toast } from './toast'
import { getRefreshToken, getToken, removeTokens, setTokens } from './tokens'

export const request = axios.create({ baseURL: '/api', timeout: 10_000, headers: { 'X-Client': 'admin' } })

let refreshing: Promise<void> | undefined

request.interceptors.request.use((config) => {
  if (getToken()) config.headers.Authorization = `Bearer ${getToken()}`
  return config
})

request.interceptors.response.use(
  async ({ data: body, config }) => {
    if (body.code === 0) return body.data
    if (body.code === 4001) {
      refreshing ??= request
        .post('/auth/refresh', { refreshToken: getRefreshToken() })
        .then(setTokens)
        .finally(() => {
          refreshing = undefined
        })
      await refreshing
      return request(config)
    }
    if (body.code === 4002) {
      removeTokens()
      router.push({ path: '/login', query: { redirect: router.currentRoute.value.fullPath } })
    }
    toast(body.msg)
    throw new Error(body.msg)
  },
  (error) => {
    toast(error.message)
    throw error
  },
)
