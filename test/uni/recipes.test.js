import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest'
import { outcomeOf, useFakeTime } from '../support/fake-time.js'
import { createHost } from '../support/uni-host.js'
import { loadLibrary } from '../support/uni-library.js'
import { API, openApp, recipe } from './app.js'

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

const PAGE = 'mini-programs.md'

it('binds a phone with the session_key of the refused login, and goes back to the form', async () => {
  const imports = {}
  let binding
  function options(lib) {
    binding = recipe(PAGE, 'Binding a phone', undefined, Object.assign(imports, lib))
    return { reauthenticate: binding.silentLogin }
  }
  const { api, session, server, host } = await openApp('WeChat', {
    user: null,
    platform: { navigate: 'navigateTo' },
    options,
  })
  Object.assign(imports, { api, session })
  const [form] = host.getCurrentPages()
  let logins = 0
  server.route('/auth/wechat', { access: 'public', reply: () => Response.json({ code: 0, ticket: `key-${++logins}` }) })
  server.route('/auth/bind-phone', { access: 'public', reply: () => Response.json(server.login()) })

  for (let calls = 0; calls < 3; calls++) await outcomeOf(api.get('/orders'), 10_000)
  await binding.bindPhone({ errMsg: 'getPhoneNumber:fail user deny' })
  expect(host.getCurrentPages().at(-1).route).toBe('pages/login')
  await outcomeOf(binding.bindPhone({ encryptedData: 'secret', iv: 'iv' }))
  expect([logins, server.requests.at(-1).body]).toEqual([1, { ticket: 'key-1', encryptedData: 'secret', iv: 'iv' }])
  expect([session.getState().status, host.getCurrentPages()]).toEqual(['signedIn', [form]])
})

it('hands a web-view the access token, and a new one when the page asks', async () => {
  const { session, server, lib } = await openApp('WeChat')
  const { webViewUrl } = recipe(PAGE, "The mini-program's end", undefined, { session })

  function openPage(url) {
    const [redirectTo, replaceState] = [vi.fn(), vi.fn()]
    const platform = { storage: lib.uniStorage() }
    const globals = {
      URLSearchParams,
      location: new URL(url),
      history: { replaceState },
      wx: { miniProgram: { redirectTo } },
    }
    const createSession = (options) => lib.createSession({ ...options, apiUrl: API, backend: lib.dualToken() })
    const page = recipe(PAGE, "The page's end", undefined, { ...lib, createSession, browser: () => platform }, globals)
    onTestFinished(page.session.dispose)
    expect(replaceState.mock.calls).toEqual([[null, '', '/member']])
    return { redirectTo, load: () => outcomeOf(lib.createUniClient(page.session).get('/orders')) }
  }

  const first = openPage(await webViewUrl({}))
  expect((await first.load()).value.data.data.user.username).toBe('admin')
  server.expire()
  await first.load()
  expect([first.redirectTo.mock.calls, server.refreshes]).toEqual([[[{ url: '/pages/web?renew=1' }]], 0])
  const second = openPage(await webViewUrl({ renew: '1' }))
  expect([(await second.load()).value.statusCode, server.refreshes, server.reuses]).toEqual([200, 1, 0])
  await expect(webViewUrl({ renew: '1' })).rejects.toThrow('rejected a new token')
  expect(session.getState().status).toBe('signedIn')
})

it('streams an answer whose characters are split between chunks, after a refresh', async () => {
  const { api, server } = await openApp('WeChat')
  const bytes = new TextEncoder().encode(': ping\n\ndata: 你好😀\r\n\r\ndata:100%')
  function start(stream) {
    for (const byte of bytes) stream.enqueue(Uint8Array.of(byte))
    stream.close()
  }
  const headers = { 'content-type': 'text/event-stream' }
  server.route('/chat', { reply: () => new Response(new ReadableStream({ start }), { headers }) })
  server.expire()
  const lines = []
  const { streamAnswer } = recipe(PAGE, 'A streamed answer', undefined, { api })
  await streamAnswer('Hi', (text) => lines.push(text)).done
  expect([lines, server.refreshes]).toEqual([['你好😀', '100%'], 1])

  const { done, abort } = streamAnswer('Hi', (text) => lines.push(text))
  abort()
  await expect(done).rejects.toEqual({ errMsg: 'request:fail abort' })
})

it('keeps a cookie session on WeChat, through a cold start, until the server forgets it', async () => {
  const live = new Set()
  async function fetch(url, { headers, body }) {
    if (!url.endsWith('/login')) return new Response('{}', { status: live.has(headers.get('cookie')) ? 200 : 401 })
    const user = JSON.parse(body).password === 'right' ? { id: 1 } : undefined
    if (user) live.add('JSESSIONID=A1b2')
    return Response.json({ user }, { headers: { 'set-cookie': 'JSESSIONID=A1b2; Path=/; HttpOnly' } })
  }
  const storage = new Map()
  const error = vi.fn()
  function start() {
    const host = createHost('WeChat', { fetch, storage })
    host.open('/pages/orders')
    const app = recipe(PAGE, 'A cookie session on WeChat', undefined, loadLibrary(host, { console: { error } }))
    onTestFinished(app.session.dispose)
    return { ...app, host }
  }

  await expect(start().logIn('admin', 'wrong')).rejects.toThrow('The login failed')
  await start().logIn('admin', 'right')
  const { api, host } = start()
  expect((await api.get('/orders')).statusCode).toBe(200)
  live.clear()
  expect((await outcomeOf(api.get('/orders'))).error.code).toBe('AUTH_INVALID')
  expect([host.getCurrentPages()[0].route, error.mock.calls]).toEqual(['pages/login', []])
})
