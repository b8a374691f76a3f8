// What `execute` promises to an adapter.
import { expect, it, vi } from 'vitest'
import { deferred, settle } from '../support/fake-time.js'
import { countingBackend, GRANT, open, refuseFirst } from '../support/sessions.js'

const ok = () => 200

async function signedIn(backend = countingBackend()) {
  const app = open({ backend })
  await app.session.signIn(GRANT)
  return app
}

it.each([
  ['required', { isKept: true, isClaimed: true, examines: true }],
  ['optional', { isKept: true, isClaimed: true, examines: true }],
  ['attach', { isKept: true, isClaimed: true, examines: false }],
  ['none', { isKept: false, isClaimed: false, examines: false }],
])("with authMode '%s', asks for %j", async (authMode, wanted) => {
  const app = await signedIn()
  const keep = vi.fn()
  const sending = app.request(ok, { authMode, keep })
  const isKept = keep.mock.calls.length === 1
  await sending
  const [{ claim, examines }] = app.attempts
  expect({ isKept, isClaimed: !!claim, examines: examines(401) }).toEqual(wanted)
})

it('keeps a public request that must wait for its signature, and does not examine it', async () => {
  const app = await signedIn({ signRequest: async () => ({ 'X-Sign': '1' }) })
  const keep = vi.fn()
  await app.request(ok, { authMode: 'none', keep })
  expect([keep.mock.calls.length, app.attempts[0].examines(401)]).toEqual([1, false])
})

it('rejects, and never throws, for a wrong request', async () => {
  const { session } = await signedIn()
  await expect(session.execute({ url: `${session.apiUrl}/orders`, authMode: 'always' })).rejects.toThrow(
    'authMode must be',
  )
  await expect(session.execute()).rejects.toThrow(TypeError)
})

it('stops listening for an abort that had come before the wait, and does not call it queued', async () => {
  const refresh = deferred()
  const app = await signedIn({ refresh: () => refresh.promise })
  const aborted = new Error('Aborted')
  const stop = vi.fn()
  const onAbort = (cancel) => (cancel(aborted), stop)
  await expect(app.request(refuseFirst, { onAbort })).rejects.toBe(aborted)
  await settle()
  expect([stop.mock.calls.length, app.events('queued')]).toEqual([1, []])
})

it('rejects a request that is being signed when the session is disposed', async () => {
  const app = await signedIn({ signRequest: () => deferred().promise })
  const sending = app.request(ok)
  app.session.dispose()
  await expect(sending).rejects.toMatchObject({ code: 'SESSION_CHANGED', reason: 'disposed' })
})
