import type { Tokens } from '../authority'
import { authenticate, findAccount, findRefreshToken, logIn, logOut, spendRefreshToken } from '../credentials'
import { isForbidden } from '../entitlements'
import type { Answer, Call, Dialect, World } from '../types/dialect'
import { bearerJwtPair, pairOptions } from './token-pair'

const SUCCESS = '00000'

const isService = (service: unknown): service is string =>
  typeof service === 'string' && /^\S+\/api\/[^\s/]+\/\S+$/.test(service) && service.split('/').length > 4

/** The gateway never hands out a service that it would refuse, even where the mock's apiUrl has no `/api/`. */
const serviceOf = ({ url, path }: Call): string =>
  isService(url) ? url : `${new URL(url).origin}/api/gateway/app${path}`

const isScript = ({ headers }: Call): boolean => headers['x-requested-with'] === 'XMLHttpRequest'

function loginUrlFor(service: string, { settings }: World): string {
  const { loginUrl = '/cas/login', apiUrl } = settings
  if (typeof loginUrl === 'function') return loginUrl(service)
  const separator = /\?[^#]*$/.test(loginUrl) ? '&' : '?'
  return `${new URL(loginUrl, apiUrl).href}${separator}service=${encodeURIComponent(service)}`
}

function toLogin(outcome: Answer['outcome'], service: string, call: Call, world: World): Answer {
  const url = loginUrlFor(service, world)
  if (!isScript(call)) return { outcome, status: 302, headers: { location: url } }
  return { outcome, status: 303, body: { code: 303, url } }
}

const pairBody = ({ access, refresh }: Tokens): unknown => ({
  code: SUCCESS,
  data: { newAccessToken: access, newRefreshToken: refresh },
})

export const casGateway: Dialect = {
  options: { ...pairOptions, loginUrl: undefined },
  defaults: () => ({
    ...bearerJwtPair,
    urls: { login: '/auth/login', refresh: '/auth/login/refreshToken', logout: '/auth/logout' },
  }),
  endpoints: {
    login({ json }, world) {
      const account = findAccount(json.username, json.password, world)
      return account
        ? logIn(account, world)
        : { outcome: 'badLogin', body: { code: 'A0210', message: '用户名或密码错误', data: null } }
    },
    refresh(call, world) {
      const { refreshToken, service } = call.json
      if (!isService(service)) {
        return { outcome: 'badRequest', status: 500, body: { status: 500, error: 'Internal Server Error' } }
      }
      if (!isScript(call)) return toLogin('badRequest', service, call, world)
      const token = findRefreshToken(refreshToken, call, world)
      return spendRefreshToken(token, world, pairBody, (fault) => toLogin(fault, service, call, world))
    },
    logout(call, world) {
      const refresh = world.authority.check(findRefreshToken(call.json.refreshToken, call, world), 'refresh')
      if (refresh.fault === 'missing' || authenticate(call, world).fault === 'missing') {
        return { outcome: 'badRequest', status: 400, body: { code: 'A0410', message: '请求必填参数为空' } }
      }
      return logOut(refresh, { code: SUCCESS, data: null }, world)
    },
  },
  loginBody: ({ access, refresh }) => ({ code: SUCCESS, data: { accessToken: access, refreshToken: refresh } }),
  success: (data) => ({ code: SUCCESS, data }),
  refuse({ fault }, call, world) {
    if (isForbidden(fault)) return { outcome: fault, status: 403, body: { code: 'A0301', message: '访问未授权' } }
    const service = serviceOf(call)
    if (fault !== 'expired' || !isScript(call)) return toLogin(fault, service, call, world)
    return {
      outcome: fault,
      status: 401,
      headers: { 'content-type': null },
      body: { code: 'A0311', message: '授权已过期', service },
    }
  },
}
