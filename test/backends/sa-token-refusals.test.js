import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { saToken } from 'tokenlatch/backends'
import { describe, expect, it } from 'vitest'

const { classify, readGrant } = saToken()
const TOKEN = '0f8fad5b-d9cb-469f-a165-70867728950e'
const verdictOf = (body, status = 200) => classify({ status, headers: {}, body })
const meaningOf = (verdict) => verdict && [verdict.code, verdict.reason].join(' ').trim()

const TABLE = [
  [
    'AUTH_INVALID',
    [11011, 11017],
    ['未能读取到有效 token', '未提供token', '当前会话未登录', '未按照指定前缀提交 token，prefix=Bearer'],
  ],
  ['AUTH_INVALID', [11012, 11013], [`token 无效：${TOKEN}`]],
  ['AUTH_INVALID idle', [11016], [`token 已被冻结：${TOKEN}`, `Token已过期：${TOKEN}`]],
  ['TOKEN_INVALID replaced', [11014], [`token 已被顶下线：${TOKEN}`]],
  ['TOKEN_INVALID kicked', [11015], [`token 已被踢下线：${TOKEN}`]],
  ['FORBIDDEN permission', [11051], ['无此权限：user.add', '缺少权限：user.add']],
  ['FORBIDDEN role', [11041], ['无此角色：admin', '缺少角色：admin']],
  [
    'FORBIDDEN disabled',
    [11061],
    [
      '此账号已被禁止访问服务：login',
      '此账号已被封禁',
      '账号被封禁：9秒后解封',
      '当前账号 login 服务已被封禁 (level=1)',
    ],
  ],
  ['STEP_UP_REQUIRED', [11071], ['二级认证校验失败：pay', '二级认证失败']],
  [undefined, [10311, 10312], ['no basic auth', 'no http digest auth']],
]

describe.each(TABLE)('%s', (meaning, codes, messages) => {
  it.each(codes)('is the meaning of code %i', (code) => {
    for (const body of [{ code }, { code: `${code}`, msg: 'Reworded' }])
      expect(meaningOf(verdictOf(body, 401))).toBe(meaning)
    expect(meaningOf(verdictOf({ code }))).toBe(meaning)
  })

  it.each(messages)('is the meaning of %s, however it is spelled', (message) => {
    const spellings = [
      message.toUpperCase(),
      message.replaceAll(' ', ''),
      ` ${message.replace('：', ': ')}\n`,
      `cn.dev33.satoken.exception.NotLoginException: ${message}`,
    ]
    for (const text of [message, ...spellings]) {
      const verdicts = [
        verdictOf({ code: 500, msg: text }),
        verdictOf({ code: '401', msg: null, message: text }),
        verdictOf({ status: 500, message: text }, 500),
        verdictOf(text, 401),
      ]
      expect(verdicts.map(meaningOf)).toEqual(Array(4).fill(meaning))
      expect(JSON.stringify(verdicts).toLowerCase()).not.toContain(TOKEN)
    }
  })

  it('is not the meaning of a success, or of a message that only mentions it', () => {
    for (const msg of messages) {
      const bodies = [
        { code: 200, msg },
        { code: '0', msg },
        { msg },
        msg,
        { code: 500, msg: `短信服务：${msg}` },
        { code: 500, data: msg },
      ]
      expect(bodies.filter((body) => verdictOf(body))).toEqual([])
    }
  })
})

it.each([
  [{ code: 401, msg: 'Sign in' }, 200, 'AUTH_INVALID'],
  [undefined, 401, 'AUTH_INVALID'],
  [{ code: '403' }, 200, 'FORBIDDEN'],
  [{ code: 11013, msg: 'token 已过期' }, 200, 'AUTH_INVALID'],
  [{ code: 500, msg: `token 已过期：${TOKEN}` }, 200, 'AUTH_INVALID'],
  [{ code: 401, message: 'cn.dev33.satoken.exception.NotLoginException: token 已过期' }, 401, 'AUTH_INVALID'],
  [{ code: 11013, msg: 'Token已过期' }, 200, 'AUTH_INVALID'],
  [{ code: 500, msg: '库存不足' }, 200, undefined],
  [{ code: 500, msg: '当前账号余额不足' }, 200, undefined],
  [{ code: 500, msg: '11011' }, 200, undefined],
  [{ code: 110110, msg: null }, 200, undefined],
  [{ code: 500, msg: { toString: 1 } }, 200, undefined],
  [null, 500, undefined],
])('takes %j with HTTP %i as %s', (body, status, meaning) => {
  expect(meaningOf(verdictOf(body, status))).toBe(meaning)
})

it.each([
  ['无此权限：system:user:add', 'system:user:add'],
  ['cn.dev33.satoken.exception.NotSafeException: 二级认证校验失败: Pay', 'Pay'],
  ['二级认证校验失败：转账', '转账'],
  ['二级认证失败', undefined],
  ['无此权限：请联系管理员', undefined],
  [`无此权限：${TOKEN}`, undefined],
  [`二级认证校验失败：pay ${TOKEN}`, undefined],
  ['token 无效：short', undefined],
])('finds in %s the requirement %s', (msg, requirement) => {
  expect(verdictOf({ code: 500, msg }).requirement).toBe(requirement)
})

describe.skipIf(!process.env.REFERENCE_DATA)('the replies recorded from Sa-Token', () => {
  const recorded = () => JSON.parse(readFileSync(join(process.env.REFERENCE_DATA, 'satoken-replies.json'), 'utf8'))

  it('mean what the exception behind them does', () => {
    expect(recorded().length).toBeGreaterThan(100)
    for (const { exception, ...reply } of recorded()) {
      const [meaning] = exception ? TABLE.find(([, codes]) => codes.includes(exception.code)) : []
      expect(meaningOf(classify(reply)), `${reply.version} ${reply.name}`).toBe(meaning)
    }
  })

  it('give a token only where the user is logged in', () => {
    const infos = recorded().filter(({ body }) => body.data?.tokenName)
    expect(infos.length).toBeGreaterThan(10)
    for (const { body } of infos)
      expect(readGrant(body)?.accessToken).toBe(body.data.isLogin ? body.data.tokenValue : undefined)
  })
})
