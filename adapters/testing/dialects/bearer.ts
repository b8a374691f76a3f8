import type { Tokens } from '../authority'
import { authenticate, findAccount, findRefreshToken, logIn, logOut, spendRefreshToken } from '../credentials'
import { isForbidden } from '../entitlements'
import type { Answer, Dialect, Refusal } from '../types/dialect'
import { bearerJwtPair, pairOptions } from './token-pair'

function refuse({ fault }: Refusal): Answer {
  if (isForbidden(fault)) return { outcome: fault, status: 403, body: { message: 'Forbidden' } }
  return { outcome: fault, status: 401, body: { message: 'Unauthorized' } }
}

function tokenBody({ account, access, refresh }: Tokens): unknown {
  const { id, username, roles, permissions } = account
  return { accessToken: access, refreshToken: refresh, user: { id, username, roles, permissions } }
}

/** The server that `defineBackend` expects by default. It names no lifetime, so a client learns of expiry from a 401. */
export const bearer: Dialect = {
  options: pairOptions,
  defaults: () => ({
    ...bearerJwtPair,
    jwt: false,
    urls: { login: '/auth/login', refresh: '/auth/refresh', logout: '/auth/logout' },
  }),
  endpoints: {
    login({ json }, world) {
      const account = findAccount(json.username, json.password, world)
      if (account) return logIn(account, world)
      return { outcome: 'badLogin', status: 401, body: { message: 'Wrong username or password.' } }
    },
    refresh(call, world) {
      const token = findRefreshToken(call.json.refreshToken, call, world)
      return spendRefreshToken(token, world, tokenBody, (fault) => refuse({ fault }))
    },
    logout(call, world) {
      const checked = authenticate(call, world)
      return checked.fault ? refuse({ fault: checked.fault }) : logOut(checked, {}, world)
    },
  },
  loginBody: tokenBody,
  success: (data) => data,
  refuse,
}
