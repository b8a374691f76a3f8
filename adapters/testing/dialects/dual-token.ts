import type { Tokens } from '../authority'
import { authenticate, findAccount, findRefreshToken, logIn, logOut, spendRefreshToken } from '../credentials'
import { isForbidden } from '../entitlements'
import type { Answer, Call, Dialect, Refusal, World } from '../types/dialect'
import { pairOptions } from './token-pair'

function failure(outcome: Answer['outcome'], code: number, fields: object, { settings }: World): Answer {
  return { outcome, status: settings.envelope ? 200 : code, body: { code, ...fields, data: null } }
}

function deadToken(fault: Refusal['fault'], world: World): Answer {
  const distrusted = ['invalid', 'wrongPrefix', 'kicked', 'replaced'].includes(fault)
  return failure(fault, 401, { error: distrusted ? 'TOKEN_INVALID' : 'AUTH_INVALID', msg: '请重新登录' }, world)
}

function tokenBody({ account, access, refresh }: Tokens, { settings }: World): unknown {
  const data = { accessToken: access, accessExpiresIn: settings.accessTtlMs, userId: account.id }
  return { code: 1, data: refresh ? { ...data, refreshToken: refresh, refreshExpiresIn: settings.refreshTtlMs } : data }
}

/** A `uni.login` code works once. It belongs to the first user, unless it starts with another's name and a colon. */
function login({ json }: Call, world: World): Answer {
  const { code, username, password } = json
  const { accounts } = world.settings
  let account = findAccount(username, password, world)
  if (code && typeof code === 'string' && !world.state.get(`code:${code}`)) {
    world.state.set(`code:${code}`, true)
    account = accounts.find((user) => code.startsWith(`${user.username}:`)) ?? accounts[0]
  }
  return account ? logIn(account, world) : { outcome: 'badLogin', body: { code: 0, msg: '登录失败', data: null } }
}

export const dualToken: Dialect = {
  options: { ...pairOptions, envelope: undefined },
  defaults: () => ({
    header: 'authentication',
    prefix: '',
    accessTtlMs: 900_000,
    rotation: true,
    urls: { login: '/user/user/login', refresh: '/user/user/refresh-token', logout: '/user/user/logout' },
  }),
  endpoints: {
    login,
    refresh(call, world) {
      const token = findRefreshToken(call.query.refreshToken, call, world)
      if (!token && !world.settings.cookie) return failure('badRequest', 400, { msg: '缺少参数 refreshToken' }, world)
      return spendRefreshToken(token, world, tokenBody, (fault) => deadToken(fault, world))
    },
    logout: (call, world) => logOut(authenticate(call, world), { code: 1, data: null }, world),
  },
  loginBody: tokenBody,
  success: (data) => ({ code: 1, data }),
  refuse({ fault }, _call, world) {
    if (isForbidden(fault)) return failure(fault, 403, { msg: '没有权限' }, world)
    if (fault === 'expired') return failure(fault, 401, { error: 'ACCESS_TOKEN_EXPIRED', msg: '登录已过期' }, world)
    return deadToken(fault, world)
  },
}
