import type { Tokens } from '../authority'
import { findAccount, findRefreshToken, logIn, logOut, spendRefreshToken } from '../credentials'
import { isForbidden, passStepUp } from '../entitlements'
import type { Answer, Call, Dialect, World } from '../types/dialect'
import { bearerJwtPair, pairOptions } from './token-pair'

const error = (outcome: Answer['outcome'], name: string, description: string, status = 400): Answer => ({
  outcome,
  status,
  body: { error: name, error_description: description },
})

function checkClient({ headers, form }: Call, { settings }: World): Answer | undefined {
  if (!headers['content-type']?.toLowerCase().startsWith('application/x-www-form-urlencoded')) {
    return error('badRequest', 'invalid_request', 'the body must be application/x-www-form-urlencoded')
  }
  const known = form.client_id && form.client_id === (settings.clientId ?? form.client_id)
  return known ? undefined : error('badRequest', 'invalid_client', 'client_id is missing or unknown', 401)
}

const checkGrantType = ({ form }: Call, type: string): Answer | undefined =>
  form.grant_type === type ? undefined : error('badRequest', 'unsupported_grant_type', `grant_type must be ${type}`)

function tokenBody({ access, refresh }: Tokens, { settings: { accessTtlMs, refreshTtlMs } }: World): unknown {
  return {
    access_token: access,
    token_type: 'Bearer',
    expires_in: accessTtlMs === Infinity ? undefined : Math.ceil(accessTtlMs / 1000),
    refresh_token: refresh,
    refresh_expires_in: refresh && (refreshTtlMs === Infinity ? 0 : Math.ceil(refreshTtlMs / 1000)),
  }
}

/** The password grant stands in for the browser's trip to the authorization server. */
function login({ form }: Call, world: World): Answer {
  const account = findAccount(form.username, form.password, world)
  if (!account) return error('badLogin', 'invalid_grant', 'wrong username or password')
  if (form.acr_values) passStepUp(account.username, String(form.acr_values), world)
  return logIn(account, world)
}

function refresh(call: Call, world: World): Answer {
  const token = findRefreshToken(call.form.refresh_token, call, world)
  if (!token && !world.settings.cookie) return error('badRequest', 'invalid_request', 'refresh_token is missing')
  return spendRefreshToken(token, world, tokenBody, (fault) => error(fault, 'invalid_grant', 'the grant is invalid'))
}

function revoke(call: Call, world: World): Answer {
  const token = findRefreshToken(call.form.token, call, world)
  if (!token && !world.settings.cookie) return error('badRequest', 'invalid_request', 'token is missing')
  const asRefresh = world.authority.check(token, 'refresh')
  const checked = asRefresh.claims ? asRefresh : world.authority.check(token, 'access')
  // A token that has been rotated away still names its grant.
  if (checked.fault === 'reused' && checked.claims) world.authority.endGrant(checked.claims)
  return logOut(checked, undefined, world)
}

export const oauth2: Dialect = {
  options: { ...pairOptions, clientId: undefined },
  defaults: () => ({
    ...bearerJwtPair,
    stepUp: 'token',
    urls: { login: '/oauth/token', refresh: '/oauth/token', logout: '/oauth/revoke' },
  }),
  endpoints: {
    login: (call, world) => checkClient(call, world) ?? checkGrantType(call, 'password') ?? login(call, world),
    refresh: (call, world) => checkClient(call, world) ?? checkGrantType(call, 'refresh_token') ?? refresh(call, world),
    logout: (call, world) => checkClient(call, world) ?? revoke(call, world),
  },
  loginBody: tokenBody,
  success: (data) => data,
  refuse({ fault, wanted = '' }) {
    const challenge = (status: number, parameters: string): Answer => ({
      outcome: fault,
      status,
      headers: { 'www-authenticate': `Bearer realm="api"${parameters}` },
    })
    if (fault === 'missing' || fault === 'wrongPrefix') return challenge(401, '')
    if (fault === 'stepUp') return challenge(401, `, error="insufficient_user_authentication", acr_values="${wanted}"`)
    if (isForbidden(fault)) return challenge(403, `, error="insufficient_scope", scope="${encodeURI(wanted)}"`)
    return challenge(401, ', error="invalid_token"')
  },
}
