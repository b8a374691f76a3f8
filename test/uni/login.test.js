import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { advance, outcomeOf, useFakeTime } from '../support/fake-time.js'
import { HOST_KINDS } from '../support/uni-host.js'
import { openApp } from './app.js'

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

describe.each(HOST_KINDS)('uniLogin on a host like %s', (kind) => {
  async function openDeadSession() {
    const app = await openApp(kind, {
      options: (lib) => ({ reauthenticate: lib.uniLogin({ url: '/user/user/login' }) }),
    })
    app.server.revoke()
    const codes = () => app.server.requests.filter((request) => request.kind === 'login').map(({ body }) => body.code)
    return { ...app, codes }
  }

  it('replaces a dead session once for all requests, and the user sees nothing', async () => {
    const { api, host, session, codes } = await openDeadSession()
    const statuses = []
    session.subscribe(({ status }) => statuses.push(status))
    const replies = await Promise.all([api.get('/a'), api.get('/b'), api.get('/c')])
    expect([replies.map(({ data }) => data.code), codes().length, host.navigations]).toEqual([[1, 1, 1], 1, []])
    expect(statuses).not.toContain('signedOut')
  })

  it.each([
    ['fails', ({ fail }) => fail({ errMsg: 'login:fail' })],
    ['never answers', () => {}],
    ['is missing', undefined],
    ['gives no code', ({ success }) => success({})],
  ])('leads to the login page where uni.login %s', async (_, login) => {
    const { api, host, codes } = await openDeadSession()
    host.uni.login = login
    const { error } = await outcomeOf(api.get('/a'), 5100)
    expect([error.code, host.navigations.length, codes()]).toEqual(['AUTH_INVALID', 1, []])
  })

  it.each([
    { status: 200, body: { code: 0, msg: 'Bad code' } },
    { status: 200, body: { code: 500, msg: 'No such user' } },
    { status: 400, body: { error: 'bad_code' } },
    { status: 401, body: 'Unauthorized' },
    { status: 403 },
  ])('leads to the login page where the server refuses with %j', async (reply) => {
    const { api, host, server } = await openDeadSession()
    server.fail('login', reply)
    const { error } = await outcomeOf(api.get('/a'), 1)
    expect([error.code, host.navigations.length]).toEqual(['AUTH_INVALID', 1])
  })

  it.each([
    'offline',
    'lostReply',
    'portal',
    { status: 502, body: {} },
    { status: 429 },
    { status: 403, body: '<h1>Blocked</h1>' },
    { status: 200, body: { code: 503 } },
  ])('takes %j for an outage, and tries later with a new code', async (failure) => {
    const { api, host, server, codes } = await openDeadSession()
    server.fail('login', failure)
    expect((await outcomeOf(api.get('/a'), 1)).error.code).toBe('REFRESH_FAILED')
    await advance(2000)
    expect([(await api.get('/a')).data.code, host.navigations, new Set(codes()).size]).toEqual([1, [], 2])
  })

  it('settles when the server never answers', async () => {
    const { api, server } = await openDeadSession()
    server.hold('login')
    expect((await outcomeOf(api.get('/a'), 10_100)).error.code).toBe('REFRESH_FAILED')
  })
})
