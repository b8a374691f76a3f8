import { yudao } from 'tokenlatch/backends'
import { expect, it, vi } from 'vitest'
import { API, fateAfter, openApp, openPreset, runBlock, startServer } from '../support/manual-app.js'

const PAGE = 'servers.md'
const LOGIN = '/system/auth/login'

async function signedIn(options) {
  const apiUrl = `${API}/admin-api`
  const server = startServer('yudao', { apiUrl, ...options })
  const app = openPreset('yudao', { apiUrl, publicPaths: [LOGIN] })
  app.logIn = (username, password) => app.postLogin(LOGIN, { username, password })
  await app.logIn('admin', 'admin')
  return { server, app }
}

it('logs in, refreshes on a refusal inside HTTP 200, and logs out, always naming the tenant', async () => {
  const { server, app } = await signedIn()
  server.expire()
  expect((await app.get()).code).toBe(0)
  await app.session.signOut()
  expect(
    server.requests.map(({ kind, outcome, status, headers }) =>
      [kind, outcome, status, headers['tenant-id']].join(' '),
    ),
  ).toEqual(['login ok 200 1', 'api expired 200 1', 'refresh ok 200 1', 'api ok 200 1', 'logout ok 200 1'])
})

it('rejects a failed login, naming its code', async () => {
  const { app } = await signedIn()
  await expect(app.logIn('admin', 'wrong')).rejects.toThrow(/no access token.*code:? \d{10}/)
})

it('replays the late refusals after each refresh, with no further one', async () => {
  const { server, app } = await signedIn()
  for (const round of [1, 2, 3]) {
    const gate = server.hold('/slow')
    const slow = Promise.all([app.get('/slow'), app.get('/slow')])
    await gate.arrived
    await app.session.refresh()
    gate.release()
    expect([(await slow).map(({ code }) => code), server.refreshes]).toEqual([[0, 0], round])
  }
  expect(server.requests.filter(({ outcome }) => outcome === 'superseded')).toHaveLength(6)
})

it('revokes the token of a refresh that a sign-out overtook', async () => {
  const { server, app } = await signedIn()
  const gate = server.hold('refresh', 'reply')
  const refresh = app.session.refresh().catch((error) => error.code)
  await gate.arrived
  await app.session.signOut()
  gate.release()
  expect(await refresh).toBe('SESSION_CHANGED')
  await vi.waitFor(() => expect(server.calls('logout').map(({ status }) => status)).toEqual([200, 200]))
  const body = new URLSearchParams(server.calls('refresh')[0].body)
  const reply = await server.fetch(server.urls.refresh, { method: 'POST', headers: { 'tenant-id': '1' }, body })
  expect((await reply.json()).code).toBe(400)
})

it.each([-86_400_000, 86_400_000])(
  'neither ends nor refreshes a session when the clocks are %i ms apart',
  async (clockOffsetMs) => {
    const { server, app } = await signedIn({ clockOffsetMs })
    await app.get()
    expect([app.status(), app.session.getState().expiresAt, server.refreshes]).toEqual(['signedIn', undefined, 0])
  },
)

it.each([
  ['missing', null],
  ['wrong', '2'],
])('keeps the session while the tenant is %s', async (_, fault) => {
  let tenant = '1'
  const apiUrl = `${API}/app-api`
  const server = startServer('yudao', { apiUrl, tenants: { 1: 'active', 2: 'active' } })
  const { backend } = runBlock(PAGE, 'The member API, with a tenant that the user picks', {
    localStorage: { getItem: () => tenant },
  })
  const app = openApp(backend, { apiUrl })
  await app.session.signIn(server.login())
  tenant = fault
  expect((await app.get()).code).toBe(fault ? 403 : 400)
  expect(server.requests.at(-1).headers['tenant-id']).toBe(fault ?? undefined)
  tenant = '1'
  server.expire()
  expect([(await app.get()).code, app.platform.navigations]).toEqual([0, []])
})

it.each([
  [0, '0'],
  ['7', '7'],
  [undefined, undefined],
  [() => '', undefined],
])('sends the tenant %j as %j', (tenantId, value) => {
  expect(yudao({ tenantId }).headers()).toEqual({ 'tenant-id': value })
})

it.each([
  [{ code: 400, msg: '无效的刷新令牌' }, 'AUTH_INVALID'],
  [{ code: '400', message: 'Invalid refresh token' }, 'AUTH_INVALID'],
  [{ code: 401, msg: '刷新令牌已过期' }, 'AUTH_INVALID'],
  [{ code: 400, msg: '请求的租户标识未传递，请进行排查' }, /^kept: .*tenant/],
  [{ code: 403, msg: null }, /^kept: .*tenant/],
  [{ code: 1002015000 }, /^kept: .*tenant/],
  [{ code: '1002015001' }, /^kept: .*tenant/],
  [{ code: 1002015002 }, /^kept: .*tenant/],
  [{ code: 400, msg: null }, /^kept: .*code 400/],
  [{ code: 500, msg: '系统异常' }, /^kept: .*code 500/],
])('takes %j to a refresh as %s', async (body, fate) => {
  expect(await fateAfter(yudao({ tenantId: 1 }), 200, body)).toMatch(fate)
})
