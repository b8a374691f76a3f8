// A backend whose headers depend on the request.
import { expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { deferred, outcomeOf, settle } from '../support/fake-time.js'
import { API, countingBackend, GRANT, open, refuseFirst } from '../support/sessions.js'

async function signing(changes, options) {
  let count = 0
  const backend = countingBackend({ signRequest: vi.fn(async () => ({ Signature: `s${++count}` })), ...changes })
  const app = open({ backend, ...options })
  await app.session.signIn(GRANT)
  const signatures = () => app.attempts.map(({ headers }) => headers.Signature)
  return { ...app, backend, signatures, signed: () => backend.signRequest.mock.calls.flat() }
}

const onNonce = { shouldResend: ({ status }) => status === 428 }

it('signs each attempt, with the token that it carries', async () => {
  const app = await signing()
  const describe = () => ({ url: `${API}/orders?page=2#top`, body: 'text' })
  await outcomeOf(app.request(refuseFirst, { method: 'post', describe }))
  const request = { url: `${API}/orders?page=2`, method: 'POST', body: 'text' }
  expect([app.signatures(), app.signed()]).toEqual([
    ['s1', 's2'],
    ['access-1', 'access-2'].map((accessToken) => ({ ...request, accessToken })),
  ])
})

it("signs public paths and the backend's own calls with no token, and nothing outside apiUrl", async () => {
  const send = vi.fn(async () => ({ status: 200, headers: {} }))
  const signOut = ({ send }) => Promise.all([send({ url: '/logout', json: 1 }), send({ url: 'https://else.test/' })])
  const app = await signing({ signOut }, { platform: fakePlatform({ send }) })
  await app.request(undefined, { authMode: 'none' })
  await app.request(undefined, { url: 'https://else.test/' })
  await app.session.signOut()
  expect(app.signed()).toEqual([
    { url: `${API}/orders`, method: 'GET' },
    { url: `${API}/logout`, method: 'POST', body: '1' },
  ])
  expect(send.mock.calls.map(([{ headers }]) => headers.signature).sort()).toEqual(['s2', undefined])
})

it.each([
  ['throws', () => Promise.reject(new Error('No key')), { message: 'No key' }],
  ['hangs', () => new Promise(() => {}), { code: 'REFRESH_FAILED', reason: 'timeout' }],
])('rejects, sends nothing and keeps the session if signing %s', async (_, signRequest, error) => {
  const app = await signing({ signRequest })
  expect((await outcomeOf(app.request(), 10_000)).error).toMatchObject(error)
  expect([app.attempts, app.status()]).toEqual([[], 'signedIn'])
})

it.each(['required', 'optional', 'attach'])('resends a %s request once, with no refresh', async (authMode) => {
  const app = await signing(onNonce)
  expect(await app.request(() => 428, { authMode })).toBe(428)
  expect([app.signatures(), app.backend.refresh.mock.calls]).toEqual([['s1', 's2'], []])
  expect(app.attempts[0].examines(428)).toBe(true)
})

it('resends once more after a refresh', async () => {
  const app = await signing(onNonce)
  const statuses = [428, 401, 428, 200]
  expect((await outcomeOf(app.request(() => statuses.shift()))).value).toBe(200)
})

it('resends neither a stream nor the request of a user who has left', async () => {
  const app = await signing(onNonce)
  expect((await outcomeOf(app.request(() => 428, { replayable: false }))).error.code).toBe('NOT_REPLAYABLE')
  const reply = deferred()
  const request = app.request(() => reply.promise)
  await settle()
  await app.session.signIn({ accessToken: 'next-user' })
  reply.resolve(428)
  expect([(await outcomeOf(request)).error.code, app.attempts.length]).toEqual(['SESSION_CHANGED', 2])
})

it('gives getHeaders a signature for a URL under apiUrl, and refuses any other', async () => {
  const { session } = await signing()
  expect(await session.getHeaders({ url: `${API}/upload` })).toEqual({
    Authorization: 'Bearer access-1',
    Signature: 's1',
  })
  await expect(session.getHeaders({ url: 'https://else.test/' })).rejects.toThrow(/must be under apiUrl/)
})

it('costs other backends no wait: their request is sent before execute returns', async () => {
  const app = open()
  await app.session.signIn(GRANT)
  void app.request()
  expect(app.attempts).toHaveLength(1)
})
