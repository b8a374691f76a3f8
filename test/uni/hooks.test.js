import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { deferred, outcomeOf, settle, useFakeTime } from '../support/fake-time.js'
import { HOST_KINDS } from '../support/uni-host.js'
import { openApp, watchCall } from './app.js'

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

/** A client whose hooks are all there, and list their calls in `log`. */
async function withHooks(given = {}, { kind = 'WeChat', ...settings } = {}) {
  const app = await openApp(kind, settings)
  const log = []
  const optionsSeen = new Set()
  const all = { onRequest() {}, onResponse: ({ data }) => data.data, onComplete() {}, onError() {}, ...given }
  const logged =
    (name) =>
    (...args) => {
      log.push(name)
      optionsSeen.add(args.at(-1))
      return all[name](...args)
    }
  const hooks = Object.fromEntries(Object.keys(all).map((name) => [name, logged(name)]))
  return { ...app, log, optionsSeen, api: app.lib.createUniClient(app.session, hooks) }
}

describe.each(HOST_KINDS)('hooks on a host like %s', (kind) => {
  it('run once for a replayed call, with one options object, and see no refusal', async () => {
    const { api, server, log, optionsSeen } = await withHooks({}, { kind })
    server.expire()
    expect((await api.patch('/orders', { id: 7 })).request).toMatchObject({ method: 'PATCH', body: { id: 7 } })
    expect([log, optionsSeen.size]).toEqual([['onRequest', 'onResponse', 'onComplete'], 1])
  })

  it('give onError and the caller what onResponse throws', async () => {
    const onError = vi.fn()
    const onResponse = ({ statusCode, data }) => Promise.reject(new Error(`${statusCode + 1} ${data.msg}`))
    const { api, server, log } = await withHooks({ onResponse, onError }, { kind })
    server.fail('api', { status: 409, body: { msg: 'Sold out' } })
    const { error } = await outcomeOf(api.post('/orders', {}, { custom: { toast: false } }))
    expect(onError.mock.calls).toMatchObject([[{ errMsg: 'request:fail 410 Sold out' }, { custom: { toast: false } }]])
    expect([error, log]).toEqual([onError.mock.calls[0][0], ['onRequest', 'onResponse', 'onComplete', 'onError']])
  })

  it('give onError an error status where there is no onResponse', async () => {
    const { lib, session, server } = await openApp(kind)
    const onError = vi.fn()
    server.fail('api', { status: 404, body: {} })
    const { error } = await outcomeOf(lib.createUniClient(session, { onError }).get('/a'))
    expect([Number(error.statusCode), onError.mock.calls.length]).toEqual([404, 1])
  })
})

it.each([
  ['no network', (server) => Object.assign(server, { offline: true }), undefined],
  ['a dead session', (server) => server.revoke(), 'AUTH_INVALID'],
])('passes %s to onError, and not to onResponse', async (_, cause, code) => {
  const { api, server, log } = await withHooks()
  cause(server)
  expect([(await outcomeOf(api.get('/a'))).error.code, log]).toEqual([code, ['onRequest', 'onComplete', 'onError']])
})

it("leaves a long form's result as uni gives it", async () => {
  const { api, log } = await withHooks()
  expect([(await api.request({ url: '/a' })).statusCode, log]).toEqual([200, ['onRequest', 'onComplete']])
})

it('runs no hook with hooks: false', async () => {
  const { api, log } = await withHooks()
  expect([(await api.get('/a', {}, { hooks: false })).statusCode, log]).toEqual([200, []])
})

const CHANGES = { url: '/b', header: { 'x-tenant': '7' }, params: { lang: 'en' } }

it.each([
  ['changes them', (options) => void Object.assign(options, CHANGES)],
  ['changes them later', (options) => settle().then(() => void Object.assign(options, CHANGES))],
  ['returns new ones', (options) => ({ ...options, ...CHANGES })],
])('sends the options of an onRequest that %s', async (_, onRequest) => {
  const { api, server } = await withHooks({ onRequest })
  await api.request(Object.freeze({ url: '/a' }))
  expect(server.requests).toMatchObject([
    { url: expect.stringMatching(/\/b\?lang=en$/), headers: CHANGES.header, user: 'admin' },
  ])
})

it.each([[new Error('No tenant')], ['no tenant'], [undefined]])(
  'fails a call whose onRequest throws %s',
  async (thrown) => {
    const { api, server, log } = await withHooks({ onRequest: () => Promise.reject(thrown) })
    expect(await outcomeOf(api.get('/a'))).toEqual({ settled: true, error: thrown })
    expect([log, server.requests]).toEqual([['onRequest', 'onComplete', 'onError'], []])
  },
)

it('aborts a call that waits for onRequest, and never sends it', async () => {
  const waiting = deferred()
  const { api, server, log } = await withHooks({ onRequest: () => waiting.promise })
  const call = watchCall(api.request, { url: '/a' })
  call.task.abort()
  expect(await call.done).toEqual({ errMsg: 'request:fail abort' })
  waiting.resolve()
  await settle()
  expect([call.names(), log, server.requests]).toEqual([
    ['fail', 'complete'],
    ['onRequest', 'onComplete', 'onError'],
    [],
  ])
})

it.each([
  ['viewer', 'SESSION_CHANGED', []],
  [null, undefined, ['admin']],
])("after a sign-in during onRequest, ends %s's call with %s", async (user, code, users) => {
  const waiting = deferred()
  const { api, server, session } = await withHooks({ onRequest: () => waiting.promise }, { user })
  const paying = api.post('/pay')
  await session.signIn(server.login('admin'))
  waiting.resolve()
  expect([(await outcomeOf(paying)).error?.code, server.requests.map((request) => request.user)]).toEqual([code, users])
})

it('gives the caller its failure though onComplete and onError throw, and the app their errors', async () => {
  const rethrows = []
  const globals = { setTimeout: (callback, ms) => (ms ? {} : rethrows.push(callback)) }
  const fault = () => JSON.parse('{')
  const { api, server } = await withHooks({ onComplete: fault, onError: fault }, { globals })
  server.kick()
  expect([(await outcomeOf(api.get('/a'))).error.code, rethrows.length]).toEqual(['TOKEN_INVALID', 2])
})

it('names a wrong hook', async () => {
  const { lib, session } = await openApp('WeChat')
  expect(() => lib.createUniClient(session, { onSuccess() {} })).toThrow('has no "onSuccess"')
  expect(() => lib.createUniClient(session, { onError: 'toast' })).toThrow('onError must be a function')
})
