import { authenticate, findAccount, logIn, logOut } from '../credentials'
import { isForbidden } from '../entitlements'
import type { Answer, Call, Dialect, World } from '../types/dialect'
import type { Account } from '../types/settings'

const CODE_TTL_MS = 120_000

const isRuoYi = ({ settings }: World): boolean => settings.style === 'ruoyi'

const success = (data: unknown, world: World): unknown =>
  isRuoYi(world) ? { code: 200, msg: '操作成功', data } : { success: true, data }

const badLogin = (message: string, world: World): Answer => ({
  outcome: 'badLogin',
  body: isRuoYi(world) ? { code: 500, msg: message } : { success: false, errorMsg: message },
})

/** There is no phone to text, so the reply's `data` is the code. */
function sendCode({ query: { phone } }: Call, world: World): Answer {
  if (!world.settings.accounts.some((account) => account.phone === phone)) return badLogin('手机号格式错误', world)
  const code = `${Math.floor(100_000 + Math.random() * 900_000)}`
  world.state.set(`code:${phone}`, { code, until: Date.now() + CODE_TTL_MS })
  return { outcome: 'ok', body: success(code, world) }
}

function redeemCode({ json: { phone, code } }: Call, { settings, state }: World): Account | undefined {
  const sent = state.get<{ code: string; until: number }>(`code:${phone}`)
  if (!sent || sent.code !== String(code) || Date.now() >= sent.until) return undefined
  state.set(`code:${phone}`, undefined)
  return settings.accounts.find((account) => account.phone === String(phone))
}

export const slidingToken: Dialect = {
  options: { style: ['hmdp', 'profile', 'ruoyi'] },
  defaults: ({ style }) => ({
    header: 'authorization',
    prefix: style === 'ruoyi' ? 'Bearer' : '',
    accessTtlMs: 1_800_000,
    // RuoYi renews only in the last 20 of its 30 minutes.
    slidesAt: style === 'ruoyi' ? 2 / 3 : 1,
    urls: { login: '/user/login', code: '/user/code', logout: '/user/logout' },
  }),
  endpoints: {
    code: sendCode,
    login(call, world) {
      const account = redeemCode(call, world) ?? findAccount(call.json.username, call.json.password, world)
      return account ? logIn(account, world) : badLogin('phone' in call.json ? '验证码错误' : '用户名或密码错误', world)
    },
    logout: (call, world) => logOut(authenticate(call, world), success(null, world), world),
  },
  loginBody({ account: { id, username, roles, permissions }, access: token }, world) {
    if (isRuoYi(world)) return { code: 200, msg: '操作成功', token }
    return success(
      world.settings.style === 'profile' ? { token, id, username, roles, permissions } : (token ?? null),
      world,
    )
  },
  success,
  refuse({ fault }, { path }, world) {
    if (isForbidden(fault)) return { outcome: fault, body: { code: 403, msg: '没有权限，请联系管理员授权' } }
    if (isRuoYi(world))
      return { outcome: fault, body: { code: 401, msg: `请求访问：${path}，认证失败，无法访问系统资源` } }
    return {
      outcome: fault,
      status: 401,
      body: world.settings.style === 'profile' ? { code: 401, msg: '未登录' } : undefined,
    }
  },
}
