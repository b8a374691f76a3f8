import { saToken } from 'tokenlatch/backends'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { API, openApp, openPreset, runBlock, startServer } from '../support/manual-app.js'

const PAGE = 'servers.md'
const routes = {
  '/delete': { permission: 'user.delete' },
  '/admin': { role: 'admin' },
  '/comment': { service: 'comment' },
}
const servers = ['1.24', '1.34', '1.46'].flatMap((version) =>
  ['plain', 'reworded', 'byType', 'text', ...(version > '1.32' ? ['ownCode'] : [])].map((errors) => ({
    version,
    errors,
  })),
)

async function signedIn(options) {
  const server = startServer('saToken', { routes, ...options })
  const app = openPreset('saToken', { publicPaths: ['/user/doLogin'] })
  await app.postLogin('/user/doLogin', new URLSearchParams({ username: 'viewer', password: 'viewer' }))
  return { server, app }
}

describe.each(servers)("the manual's set-up, on $version with $errors errors", (options) => {
  it.each([
    ['expire', 'AUTH_INVALID', undefined],
    ['kick', 'TOKEN_INVALID', 'kicked'],
    ['replaceDevice', 'TOKEN_INVALID', 'replaced'],
    ['idle', 'AUTH_INVALID', 'idle'],
  ])('ends after %s, and shows the token nowhere', async (control, code, reason) => {
    const { server, app } = await signedIn({ ...options, idleMs: 60_000 })
    const token = await app.session.getToken()
    onTestFinished(() => vi.useRealTimers())
    if (control === 'idle') vi.setSystemTime(Date.now() + 61_000)
    else server[control]()
    const error = await app.get().catch((error) => error)
    expect([error.code, error.reason, app.events('signedOut')[0].reason, app.platform.navigations.length]).toEqual([
      code,
      reason,
      reason,
      1,
    ])
    expect(JSON.stringify([error, error.stack, app.events()])).not.toContain(token)
  })

  it('hands over a missing permission, a missing role and a ban', async () => {
    const { server, app } = await signedIn(options)
    server.ban('comment')
    for (const path of Object.keys(routes)) await app.get(path)
    expect(app.events('forbidden')).toMatchObject([
      { reason: 'permission', requirement: 'user.delete' },
      { reason: 'role', requirement: 'admin' },
      { reason: 'disabled' },
    ])
    expect((await app.get()).data.user.username).toBe('viewer')
  })
})

it.each(['tokenInfo', 'tokenHead', 'bare'])('logs in with a reply of the %s kind, or its data', async (loginReply) => {
  const { server, app } = await signedIn({ loginReply })
  expect((await app.get()).data.user.username).toBe('viewer')
  await app.session.signIn(server.login('admin').data)
  expect((await app.get()).data.user.username).toBe('admin')
})

it.each([{ 'www-authenticate': 'Basic Realm=Sa-Token' }, {}])(
  'leaves a Basic check alone, with the headers %j',
  async (headers) => {
    const { server, app } = await signedIn()
    server.fail('/docs', { status: 401, headers, body: { code: 500, msg: 'no basic auth' } })
    expect([(await app.get('/docs')).msg, app.status()]).toEqual(['no basic auth', 'signedIn'])
  },
)

it('uses another header and a prefix, for logout too', async () => {
  const server = startServer('saToken', { header: 'authorization', prefix: 'Bearer' })
  const app = openApp(runBlock(PAGE, 'A header name and prefix').backend)
  await app.session.signIn(server.login())
  const headers = { authorization: `Bearer ${await app.session.getToken()}` }
  await app.get()
  await app.session.signOut()
  expect(server.requests).toMatchObject([
    { headers, outcome: 'ok' },
    { headers, kind: 'logout' },
  ])
})

it.each(['tokenInfo', 'tokenHead'])('says which header a %s reply names', async (loginReply) => {
  const server = startServer('saToken', { header: 'X-Token', loginReply })
  await expect(openApp(saToken()).session.signIn(server.login())).rejects.toThrow(/'X-Token'.*header option/i)
})

it('does not quote a header name that may be a token', () => {
  const token = 'f'.repeat(32)
  expect(() => saToken().readGrant({ tokenName: token, tokenValue: token })).toThrow("in '…'. Set")
})

it('takes a tokenHead that is the prefix', () => {
  expect(saToken({ prefix: 'Bearer' }).readGrant({ code: 200, data: { token: 't', tokenHead: 'Bearer ' } })).toEqual({
    accessToken: 't',
  })
})

it.each([
  [60, 60_000],
  [-1, undefined],
])('reads a tokenTimeout of %i as %s', (tokenTimeout, accessTtlMs) => {
  expect(saToken().readGrant({ tokenValue: 't', loginId: 7, tokenTimeout })).toEqual({
    accessToken: 't',
    userId: '7',
    accessTtlMs,
  })
})

it.each([
  ['1.46', 200],
  ['1.40', 500],
])('logs out one device, and on %s the other gets code %i', async (version, code) => {
  const { server, app } = await signedIn({ version })
  const headers = { satoken: server.login('viewer').data.tokenValue }
  await app.session.signOut()
  expect((await (await server.fetch(`${API}/orders`, { headers })).json()).code).toBe(code)
})

describe('cookie-only login', () => {
  const open = () => openApp(runBlock(PAGE, 'Cookie-only login').backend)

  it('signs in, is kicked, and logs out with no token in sight', async () => {
    const server = startServer('saToken', { cookie: 'session' })
    const app = open()
    await app.session.signIn(server.login())
    expect([(await app.get()).data.user.username, await app.session.getToken()]).toEqual(['admin', null])
    server.kick()
    await expect(app.get()).rejects.toMatchObject({ code: 'TOKEN_INVALID', reason: 'kicked' })
    await app.session.signIn(server.login())
    await app.session.signOut()
    await expect(app.get()).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect(server.requests.filter(({ headers }) => 'satoken' in headers)).toEqual([])
  })

  it.each([
    { code: 500, msg: '登录失败', data: null },
    { code: 200, data: { tokenValue: 't', isLogin: false } },
    { status: 500, error: 'Internal Server Error' },
    '登录失败',
  ])('takes %j for no login', async (reply) => {
    const app = open()
    await expect(app.session.signIn(reply)).rejects.toThrow('no access token')
    expect(app.status()).toBe('signedOut')
  })
})
