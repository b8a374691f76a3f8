import { runInContext } from 'node:vm'
import { buildSync, transformSync } from 'esbuild'
import { createMockServer } from 'tokenlatch/testing'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { entryPoints } from '../../scripts/entry-points.js'
import { advance, outcomeOf, settle, useFakeTime } from '../support/fake-time.js'
import { blockOf } from '../support/manual-blocks.js'
import { createHost } from '../support/uni-host.js'
import { createRealm } from '../support/uni-realm.js'
import { openApp } from './app.js'

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

const PAGE = 'uni-platform.md'

/** The exports of the block under a heading of the manual. Whatever it imports comes from `imports`. */
function recipe(page, heading, uni, imports) {
  const { code } = transformSync(blockOf(page, heading), { loader: 'ts', format: 'iife', globalName: 'recipe' })
  return runInContext(`${code};recipe`, createRealm({ uni, require: () => imports }))
}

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

it('reconnects a refused socket with a new token, once', async () => {
  const { session, server } = await openApp('WeChat')
  const sent = []
  const connectSocket = () => ({
    send: ({ data }) => sent.push(data),
    onOpen: (listener) => listener(),
    onMessage() {},
    onClose: (listener) => listener({ code: 4401 }),
  })
  await recipe(PAGE, 'Sockets', { connectSocket }).connect(session, () => {})
  await settle()
  expect([sent.length, new Set(sent).size, server.refreshes]).toEqual([2, 2, 1])
})

it('unwraps replies, with one loading sign for all calls and a toast that a call can turn off', async () => {
  const { session, server, lib } = await openApp('WeChat')
  const signs = []
  const uni = {
    showLoading: () => signs.push('show'),
    hideLoading: () => signs.push('hide'),
    showToast: ({ title }) => signs.push(title),
  }
  const { api } = recipe('uni-requests.md', 'Hooks', uni, { createUniClient: lib.createUniClient, session })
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

it('runs in a native WeChat mini-program, with wx and no uni', async () => {
  const heading = 'Native WeChat, with no uni-app'
  const flag = (name) => RegExp(`--${name}(\\S+)`).exec(blockOf(PAGE, heading, 'sh'))[1]
  const alias = { tokenlatch: `./${entryPoints.index}` }
  for (const name of ['backends', 'uni']) alias[`tokenlatch/${name}`] = `./${entryPoints[name]}`
  const { outputFiles } = buildSync({
    stdin: { contents: blockOf(PAGE, heading), loader: 'ts', resolveDir: '.' },
    alias,
    bundle: true,
    format: flag('format='),
    target: flag('target='),
    define: Object.fromEntries([flag('define:').split('=')]),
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
