import { readFileSync } from 'node:fs'
import { runInContext } from 'node:vm'
import { transformSync } from 'esbuild'
import { afterEach, beforeEach, expect, it, vi } from 'vitest'
import { advance, settle, useFakeTime } from '../support/fake-time.js'
import { createRealm } from '../support/uni-realm.js'
import { openApp } from './app.js'

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

const manual = readFileSync(new URL('../../docs/uni-app.md', import.meta.url), 'utf8')

/** The function of this name, from the manual's own text. */
function recipe(name, uni) {
  const source = [...manual.matchAll(/```ts\n([^]*?)```/g)].find(([, block]) => block.includes(`function ${name}(`))[1]
  const { code } = transformSync(source, { loader: 'ts', format: 'iife', globalName: 'recipe' })
  return runInContext(`${code};recipe`, createRealm({ uni }))[name]
}

async function openWithOldTokens(accessTtlMs, refreshTtlMs) {
  const app = await openApp('WeChat', { user: null })
  const { accessToken, refreshToken } = app.server.login().data
  if (accessTtlMs) app.host.storage.set('access_token', { value: accessToken, expiry: Date.now() + accessTtlMs })
  app.host.storage.set('refresh_token', { value: refreshToken, expiry: Date.now() + refreshTtlMs })
  return { ...app, adopt: () => recipe('adoptOldTokens', app.host.uni)(app.session) }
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
  const fail = recipe('toastIfOffline', { showToast })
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
  await recipe('connect', { connectSocket })(session, () => {})
  await settle()
  expect([sent.length, new Set(sent).size, server.refreshes]).toEqual([2, 2, 1])
})
