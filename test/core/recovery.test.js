import { describe, expect, it, vi } from 'vitest'
import { advance, deferred, outcomeOf, settle, track } from '../support/fake-time.js'
import { API, countingBackend, GRANT, jwt, open, refuseFirst } from '../support/sessions.js'

const refuseHard = (headers) => ({ status: refuseFirst(headers), body: { error: 'AUTH_INVALID' } })

async function signedIn(options, grant, signInOptions) {
  const app = open(options)
  await app.session.signIn({ ...GRANT, userId: 'admin', ...grant }, signInOptions)
  return app
}

it('sends no credentials without a cookie session', async () => {
  const app = await signedIn()
  await app.request()
  expect(app.attempts[0].withCredentials).toBe(false)
})

it("takes only the header that carries the token for the caller's own", async () => {
  const app = await signedIn({ backend: { authorize: (token) => ({ token, client: 'web' }) } })
  for (const own of ['client', 'token']) await app.request(undefined, { hasHeader: (name) => name === own })
  expect(app.attempts.map(({ headers }) => headers.token)).toEqual(['access-1', undefined])
})

it("gives refresh the request's whole URL as its service", async () => {
  const backend = countingBackend()
  await (await signedIn({ backend })).request(refuseFirst, { url: `${API}/orders?page=2` })
  expect(backend.refresh.mock.calls[0][0].service).toBe(`${API}/orders?page=2`)
})

it('does not try a refresh again after a sign-out', async () => {
  const refresh = vi.fn().mockRejectedValue(new Error('Offline'))
  const { session, events } = await signedIn({ backend: { refresh } })
  track(session.refresh())
  await settle()
  await session.signOut()
  await advance(10_000)
  expect([refresh.mock.calls.length, events('refreshFailed')]).toEqual([1, []])
})

it('sends a token that is expired on arrival, after one refresh', async () => {
  const refresh = vi.fn(async () => ({ accessToken: 'brief', accessTtlMs: 1e-9 }))
  const app = await signedIn({ backend: { refresh } })
  expect([await app.request(refuseFirst), refresh.mock.calls.length]).toEqual([200, 1])
})

it('keeps the sign-in when a refresh without a cookie names the user in another way', async () => {
  const app = await signedIn({ backend: { refresh: async () => ({ accessToken: jwt({ sub: '1' }), userId: '1' }) } })
  expect([await app.request(refuseFirst), app.events('signedIn').length]).toEqual([200, 1])
})

it('does not revoke a late grant once somebody else has signed in', async () => {
  const answer = deferred()
  const signOut = vi.fn()
  const { session } = await signedIn({ backend: { refresh: () => answer.promise, signOut } })
  track(session.refresh())
  await settle()
  await session.signIn({ accessToken: 'next-user' })
  answer.resolve({ accessToken: 'late' })
  await settle()
  expect(signOut).not.toHaveBeenCalled()
})

it('sends a waiting optional request as a guest after a sign-out', async () => {
  const app = await signedIn({ backend: { refresh: () => new Promise(() => {}) } })
  const request = track(app.request(refuseFirst, { authMode: 'optional' }))
  await settle()
  await app.session.signOut()
  await settle()
  expect([request.value, app.attempts[1].headers]).toEqual([200, {}])
})

it('moves no sliding stamp for a failed request that is not examined', async () => {
  const app = await signedIn({ backend: { slidingTtlMs: 60_000 } })
  const { expiresAt } = app.session.getState()
  await advance(1000)
  await app.request(() => 401, { authMode: 'attach' })
  expect(app.session.getState().expiresAt).toBe(expiresAt)
  await app.request(() => 500)
  expect(app.session.getState().expiresAt).toBe(expiresAt + 1000)
})

describe('reauthenticate', () => {
  const again = async () => ({ accessToken: 'again', userId: 'admin' })

  it('drops the dead refresh token, and keeps remember: false', async () => {
    const app = await signedIn({ backend: countingBackend(), reauthenticate: again }, {}, { remember: false })
    await app.request(refuseHard)
    expect([app.stored().refreshToken, app.stored().run]).toEqual([undefined, 'first run'])
  })

  it('is not held back by an outage of the refresh call', async () => {
    const backend = { refresh: () => Promise.reject(new Error('Offline')) }
    const app = await signedIn({ backend, reauthenticate: again, refreshTimeoutMs: 100 })
    await app.session.refresh().catch(() => {})
    expect(await app.request(refuseHard)).toBe(200)
  })

  it.each([
    [{ code: 0 }, 'AUTH_INVALID', 1],
    ['<html>', 'REFRESH_FAILED', 0],
  ])('that gives %j leads to %s', async (reply, code, reports) => {
    const app = await signedIn({ reauthenticate: async () => reply })
    const { error } = await outcomeOf(app.request(refuseHard))
    expect([error.code, app.platform.reported.length]).toEqual([code, reports])
  })

  it('is called for a required request that joins the refresh of an optional one', async () => {
    const answer = deferred()
    const app = await signedIn({ backend: { refresh: () => answer.promise }, reauthenticate: again })
    track(app.request(refuseFirst, { authMode: 'optional' }))
    await settle()
    const request = track(app.request())
    answer.resolve(null)
    await settle()
    expect([request.value, app.events('signedOut')]).toEqual([200, []])
  })
})

it('makes a new sign-in of the same user once a step-up prompt has closed', async () => {
  const app = await signedIn({
    onStepUp: async () => false,
    backend: { classify: () => ({ code: 'STEP_UP_REQUIRED' }) },
  })
  await app.request(() => 401).catch(() => {})
  await app.session.signIn({ ...GRANT, userId: 'admin' })
  expect(app.events('signedIn')).toHaveLength(2)
})
