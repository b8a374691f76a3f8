import { runInContext } from 'node:vm'
import { buildSync } from 'esbuild'
import { createMockServer } from 'tokenlatch/testing'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { advance, outcomeOf, settle, useFakeTime } from '../support/fake-time.js'
import { createHost } from '../support/uni-host.js'
import { createRealm } from '../support/uni-realm.js'
import { openApp, recipe } from './app.js'

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

const PAGE = 'mini-programs.md'

async function openWithOldTokens(accessTtlMs, refreshTtlMs) {
  const app = await openApp('WeChat', { user: null })
  const { accessToken, refreshToken } = app.server.login().data
  if (accessTtlMs) app.host.storage.set('access_token', { value: accessToken, expiry: Date.now() + accessTtlMs })
  app.host.storage.set('refresh_token', { value: refreshToken, expiry: Date.now() + refreshTtlMs })
  return {
    ...app,
    adopt: () => recipe(PAGE, 'Moving from a hand-written wrapper', app.host.uni).adoptOldTokens(app.session),
  }
}

it.each([
  ['live', 600_000, ['api']],
  ['expired', -1, ['refresh', 'api']],
  ['removed', undefined, ['refresh', 'api']],
])('adopts old tokens whose access token is %s, for a request made at once', async (_, accessTtlMs, kinds) => {
  const { adopt, api, server, host } = await openWithOldTokens(accessTtlMs, 86_400_000)
  const [, { data }] = await Promise.all([adopt(), api.get('/orders')])
  expect([data.data.user.username, server.requests.map(({ kind }) => kind)]).toEqual(['admin', kinds])
  expect([...host.storage.keys()]).toEqual(['tokenlatch'])
})

it('drops old tokens that are dead', async () => {
  const { adopt, session, host } = await openWithOldTokens(-1, -1)
  await adopt()
  expect([session.getState().status, host.storage.size]).toEqual(['signedOut', 0])
})

it('keeps the old tokens when storage is full', async () => {
  const { adopt, host } = await openWithOldTokens(600_000, 86_400_000)
  vi.spyOn(host.uni, 'setStorageSync').mockImplementation(() => JSON.parse('{'))
  await adopt()
  expect([...host.storage.keys()]).toEqual(['access_token', 'refresh_token'])
})

it('shows one toast for ten network failures, and none for other failures', async () => {
  const { api, server } = await openApp('Alipay')
  const showToast = vi.fn()
  const fail = recipe(PAGE, 'One toast for a network failure', { showToast }).toastIfOffline
  server.fail('/missing', { status: 404 })
  api.request({ url: '/orders', fail }).abort()
  await api.get('/missing').catch(fail)
  expect(showToast).not.toHaveBeenCalled()
  server.offline = true
  await Promise.all(Array.from({ length: 10 }, () => api.get('/orders').catch(fail)))
  expect(showToast).toHaveBeenCalledTimes(1)
  await advance(3000)
  await api.get('/orders').catch(fail)
  expect(showToast).toHaveBeenCalledTimes(2)
})

describe('the socket', () => {
  async function openSocket() {
    const app = await openApp('WeChat')
    const sockets = []
    const heard = []
    function connectSocket() {
      const socket = { send: vi.fn(), close: vi.fn() }
      for (const name of ['Open', 'Message', 'Error', 'Close'])
        socket[`on${name}`] = (listener) => (socket[`emit${name}`] = listener)
      sockets.push(socket)
      return socket
    }
    const stop = recipe(PAGE, 'Sockets', { ...app.host.uni, connectSocket }).listen(app.session, (data) =>
      heard.push(data),
    )
    await settle()
    function tokenOf(socket) {
      socket.emitOpen()
      return JSON.parse(socket.send.mock.lastCall[0].data).token
    }
    return { ...app, sockets, heard, stop, tokenOf }
  }

  it('reconnects with a new token after a refusal', async () => {
    const { sockets, server, tokenOf } = await openSocket()
    const first = tokenOf(sockets[0])
    sockets[0].emitClose({ code: 4401 })
    await advance(1000)
    expect([sockets.length, tokenOf(sockets[1]) === first, server.refreshes]).toEqual([2, false, 1])
  })

  it("gives the next user none of the last one's messages", async () => {
    const { sockets, heard, session, server, tokenOf } = await openSocket()
    await session.signIn(server.login('viewer'))
    await settle()
    sockets[0].emitMessage({ data: 'for admin' })
    sockets[0].emitClose({ code: 1000 })
    sockets[1].emitMessage({ data: 'for viewer' })
    await advance(60_000)
    expect([heard, sockets.length, sockets[0].close.mock.calls.length]).toEqual([['for viewer'], 2, 1])
    expect(tokenOf(sockets[1])).toBe(await session.getToken())
  })

  it('gives up in the background, and reconnects once when the app is shown, until it is stopped', async () => {
    const { sockets, host, stop } = await openSocket()
    for (let failures = 0; failures < 10; failures++) {
      sockets.at(-1).emitError()
      sockets.at(-1).emitClose({ code: 1006 })
      await advance(60_000)
    }
    expect(sockets).toHaveLength(6)
    for (const step of [host.show, host.show, stop, host.show]) await settle(step())
    expect([sockets.length, sockets[6].close.mock.calls.length]).toEqual([7, 1])
  })
})

it('unwraps replies, with one loading sign for all calls and a toast that a call can turn off', async () => {
  const { session, server, lib } = await openApp('WeChat')
  const signs = []
  const uni = {
    showLoading: () => signs.push('show'),
    hideLoading: () => signs.push('hide'),
    showToast: ({ title }) => signs.push(title),
  }
  const { api } = recipe(PAGE, 'Hooks', uni, { createUniClient: lib.createUniClient, session })
  server.expire()
  const replies = await Promise.all([api.get('/a'), api.upload('/b', 'tmp://a.png')])
  expect(replies.map(({ user }) => user.username)).toEqual(['admin', 'admin'])
  server.fail('api', { status: 200, body: { code: 0, msg: 'Sold out' } }, 2)
  for (const toast of [true, false]) await expect(api.post('/a', {}, { custom: { toast } })).rejects.toThrow('Sold out')
  expect(signs).toEqual(['show', 'hide', 'show', 'hide', 'Sold out', 'show', 'hide'])
})

it('shows a login popup again once it has been closed', async () => {
  const onLoginRequired = (request) => recipe(PAGE, 'A login popup', host.uni).askToSignIn(request)
  const { api, host } = await openApp('WeChat', { user: null, options: () => ({ onLoginRequired }) })
  for (const confirm of [false, true]) {
    for (const ms of [10_000, 1]) await outcomeOf(api.get('/orders'), ms)
    host.popups.shift()(confirm)
    expect(host.popups).toEqual([])
    await advance(3000)
  }
  expect(host.navigations).toEqual([{ api: 'navigateTo', url: '/pages/login?service=%2Fpages%2Forders' }])
})

it('runs in a native WeChat mini-program whose bundler has renamed uni to wx', async () => {
  const contents = `
    import { createSession } from './src/index'
    import { dualToken } from './src/backends/index'
    import { createUniClient, uniApp, uniLogin } from './adapters/uni/index'
    export const api = createUniClient(createSession({
      platform: uniApp(),
      apiUrl: 'https://api.example.com',
      backend: dualToken(),
      loginUrl: '/pages/login/index',
      reauthenticate: uniLogin({ url: '/user/user/login' }),
    }))`
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'cjs',
    target: 'es2017',
    define: { uni: 'wx' },
    write: false,
  })
  const server = createMockServer({ dialect: 'dualToken', apiUrl: 'https://api.example.com' })
  const host = createHost('WeChat', { fetch: server.fetch })
  const module = {}
  runInContext(outputFiles[0].text, createRealm({ wx: host.uni, getCurrentPages: host.getCurrentPages, module }))
  const { api } = module.exports
  host.open('/pages/orders/index?id=42')

  await api.get('/orders')
  server.expire()
  await Promise.all([api.get('/a'), api.get('/b')])
  expect([server.refreshes, host.storage.has('tokenlatch')]).toEqual([1, true])
  server.kick()
  await outcomeOf(api.get('/orders'))
  expect(host.navigations.map(({ url }) => url)).toEqual([
    '/pages/login/index?service=%2Fpages%2Forders%2Findex%3Fid%3D42',
  ])
})
