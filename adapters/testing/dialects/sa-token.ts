import type { Tokens } from '../authority'
import { authenticate, findAccount, logIn, logOut } from '../credentials'
import { passStepUp } from '../entitlements'
import { misuse } from '../misuse'
import type { Answer, Call, Dialect, World } from '../types/dialect'
import type { Account } from '../types/settings'
import { minorVersion, saTokenRefusal } from './sa-token-errors'

const success = (data: unknown): unknown => ({ code: 200, msg: 'ok', data })
const failure = (msg: string): Answer => ({ outcome: 'badLogin', body: { code: 500, msg, data: null } })
const fieldsOf = ({ query, form, json }: Call): Record<string, unknown> => ({ ...query, ...form, ...json })
const seconds = (ms = Infinity): number => (ms === Infinity ? -1 : Math.ceil(ms / 1000))

/** Up to 1.40 a user's logins share one token for as long as it lives. */
function open(account: Account, { settings, state, authority }: World): Tokens {
  if (minorVersion(settings) > 40) return authority.open(account)
  const shared = state.get<string>(`shared:${account.username}`)
  if (!authority.check(shared, 'access').fault) return { account, access: shared, refresh: undefined }
  const tokens = authority.open(account)
  state.set(`shared:${account.username}`, tokens.access)
  return tokens
}

function loginData({ account, access }: Tokens, { settings, authority }: World): unknown {
  if (!access) return null
  if (settings.loginReply === 'bare') return access
  if (settings.loginReply === 'tokenHead') return { token: access, tokenHead: settings.header }
  const age = Date.now() - (authority.check(access, 'access').claims?.issuedAt ?? 0)
  const tokenTimeout = seconds(settings.accessTtlMs - age)
  const byVersion =
    minorVersion(settings) <= 34
      ? { tokenActivityTimeout: seconds(settings.idleMs), loginDevice: 'default-device' }
      : { tokenActiveTimeout: seconds(settings.idleMs), loginDeviceType: 'DEF' }
  return {
    tokenName: settings.header,
    tokenValue: access,
    isLogin: true,
    loginId: account.id,
    loginType: 'login',
    tokenTimeout,
    sessionTimeout: tokenTimeout,
    tokenSessionTimeout: -2,
    ...byVersion,
    tag: null,
  }
}

function openSafe(call: Call, world: World): Answer {
  const checked = authenticate(call, world)
  if (checked.fault) return saTokenRefusal({ fault: checked.fault, token: checked.token }, world.settings)
  const { service = 'important', password } = fieldsOf(call)
  const user = checked.account.username
  if (!findAccount(user, password, world)) return { ...failure('密码错误'), user }
  passStepUp(`grant:${checked.claims.grant}`, String(service), world)
  return { outcome: 'ok', user, body: success(null) }
}

export const saToken: Dialect = {
  options: {
    version: undefined,
    idleMs: undefined,
    errors: ['plain', 'reworded', 'byType', 'ownCode', 'text'],
    loginReply: ['tokenInfo', 'tokenHead', 'bare'],
  },
  defaults(options) {
    const minor = minorVersion(options)
    if (!(minor >= 24 && minor <= 46)) throw misuse("version must be a string from '1.24' to '1.46'")
    if (options.errors === 'ownCode' && minor < 33) throw misuse("errors: 'ownCode' needs version '1.33' or later")
    return {
      header: 'satoken',
      prefix: '',
      accessTtlMs: 30 * 86_400_000,
      alwaysCookie: true,
      stepUp: 'grant',
      urls: { login: '/user/doLogin', logout: '/user/logout', stepUp: '/user/openSafe' },
    }
  },
  anyMethod: ['login', 'logout', 'stepUp'],
  endpoints: {
    login(call, world) {
      const { username, password } = fieldsOf(call)
      const account = findAccount(username, password, world)
      return account ? logIn(account, world) : failure('登录失败')
    },
    logout(call, world) {
      const checked = authenticate(call, world)
      // Seen in 1.34 and not in 1.46: logging out deletes a frozen token.
      if (checked.fault === 'idle' && checked.claims && minorVersion(world.settings) <= 34) {
        world.authority.endGrant(checked.claims)
      }
      return logOut(checked, success(null), world)
    },
    stepUp: openSafe,
  },
  // The first of these that is present decides, so a bad header beats a good cookie.
  findToken: ({ query, headers, cookies }, { settings: { header } }) =>
    query[header] || headers[header.toLowerCase()] || cookies[header],
  open,
  loginBody: (tokens, world) => success(loginData(tokens, world)),
  success,
  refuse: (refusal, _call, { settings }) => saTokenRefusal(refusal, settings),
}
