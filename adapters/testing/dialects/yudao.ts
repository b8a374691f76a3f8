import type { Tokens } from '../authority'
import { authenticate, findAccount, findRefreshToken, logIn, logOut, spendRefreshToken } from '../credentials'
import { isForbidden } from '../entitlements'
import type { Answer, Call, Dialect, World } from '../types/dialect'
import { pairOptions } from './token-pair'

const success = (data: unknown): unknown => ({ code: 0, data, msg: '' })
const failure = (outcome: Answer['outcome'], code: number, msg: string): Answer => ({
  outcome,
  body: { code, data: null, msg },
})
const wrongTenant = (): Answer => failure('tenant', 403, '您无权访问该租户的数据')

function checkTenant(call: Call, world: World): Answer | undefined {
  const { tenants, accounts } = world.settings
  const id = call.headers['tenant-id']
  if (!id || !/^\d+$/.test(id)) return failure('tenant', 400, '请求的租户标识未传递，请进行排查')
  const { fault, account } = authenticate(call, world)
  if (!fault && `${account.tenantId}` !== id) return wrongTenant()
  const standing = tenants?.[id] ?? (accounts.some(({ tenantId }) => `${tenantId}` === id) ? 'active' : undefined)
  if (!standing) return failure('tenant', 1002015000, '租户不存在')
  if (standing === 'disabled') return failure('tenant', 1002015001, `名字为【${id}】的租户已被禁用`)
  return standing === 'expired' ? failure('tenant', 1002015002, `名字为【${id}】的租户已过期`) : undefined
}

function tokenBody({ account, access, refresh }: Tokens, { settings }: World): unknown {
  const expiresTime = Date.now() + settings.clockOffsetMs + settings.accessTtlMs
  const userId = /^\d{1,15}$/.test(account.id) ? Number(account.id) : account.id
  return success({ userId, accessToken: access, refreshToken: refresh, expiresTime })
}

export const yudao: Dialect = {
  options: { ...pairOptions, tenants: undefined },
  defaults({ apiUrl }) {
    const auth = apiUrl.endsWith('/app-api') ? '/member/auth' : '/system/auth'
    return {
      header: 'Authorization',
      prefix: 'Bearer',
      accessTtlMs: 1_800_000,
      supersedes: true,
      urls: { login: `${auth}/login`, refresh: `${auth}/refresh-token`, logout: `${auth}/logout` },
    }
  },
  screen: checkTenant,
  endpoints: {
    login({ json, headers }, world) {
      const account = findAccount(json.username, json.password, world)
      if (account && `${account.tenantId}` === headers['tenant-id']) return logIn(account, world)
      return failure('badLogin', 1002000000, '登录失败，账号密码不正确')
    },
    refresh(call, world) {
      // Spring reads a request parameter from the form or the query, and never from JSON.
      const sent = call.form.refreshToken ?? call.query.refreshToken
      if (!sent && !world.settings.cookie) return failure('badRequest', 400, '请求参数缺失:refreshToken')
      const token = findRefreshToken(sent, call, world)
      const { account } = world.authority.check(token, 'refresh')
      if (account && `${account.tenantId}` !== call.headers['tenant-id']) return wrongTenant()
      const echoed = world.settings.cookie ? undefined : String(sent)
      return spendRefreshToken(
        token,
        world,
        (tokens) => tokenBody({ ...tokens, refresh: tokens.refresh ?? echoed }, world),
        (fault) =>
          fault === 'expired' ? failure(fault, 401, '刷新令牌已过期') : failure(fault, 400, '无效的刷新令牌'),
      )
    },
    logout: (call, world) => logOut(authenticate(call, world), success(true), world),
  },
  loginBody: tokenBody,
  success,
  refuse: ({ fault }) =>
    isForbidden(fault) ? failure(fault, 403, '没有该操作权限') : failure(fault, 401, '账号未登录'),
}
