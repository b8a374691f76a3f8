// A request that the app sends again, as a retry library does, with the `owners` of its first try.
import { expect, it } from 'vitest'
import { advance } from '../support/fake-time.js'
import { API, countingBackend, GRANT, grantOf, open } from '../support/sessions.js'

async function triedOnce(grant, options) {
  const app = open(options)
  if (grant) await app.session.signIn(grant)
  const owners = {}
  await app.request(() => 500, { owners })
  /** Gives the header that the retry carried, or the code of its error. */
  const retry = (exchange) =>
    app
      .request(() => 200, { owners, ...exchange })
      .then(
        () => app.attempts.at(-1).headers.Authorization ?? 'no token',
        (error) => error.code,
      )
  return { ...app, owners, retry }
}

it('notes the sign-in by API, with no token', async () => {
  const app = await triedOnce(GRANT)
  expect(app.owners).toEqual({ [API]: app.stored().id })
})

it('goes on under the same sign-in, with its new token', async () => {
  const app = await triedOnce(GRANT, { backend: countingBackend() })
  await app.session.refresh()
  expect(await app.retry()).toBe('Bearer access-2')
})

it.each([
  ['a user', grantOf('ann')],
  ['a guest', undefined],
])("does not send %s's request as the next user", async (_, grant) => {
  const app = await triedOnce(grant)
  await app.session.signIn(grantOf('bob'))
  expect([await app.retry(), await app.retry({ authMode: 'optional' })]).toEqual(['SESSION_CHANGED', 'SESSION_CHANGED'])
  expect(app.attempts).toHaveLength(1)
})

it("does not refresh the next user's token for it", async () => {
  const backend = countingBackend()
  const app = await triedOnce(grantOf('ann'), { backend })
  await app.session.signIn({ ...GRANT, accessTtlMs: 1000 })
  await advance(1000)
  expect(await app.retry()).toBe('SESSION_CHANGED')
  expect(backend.refresh).not.toHaveBeenCalled()
})

it('does not send it as a user whose sign-in it has waited for', async () => {
  const app = await triedOnce(undefined)
  const signingIn = app.session.signIn(Promise.resolve(grantOf('bob')))
  expect(await app.retry()).toBe('SESSION_CHANGED')
  await signingIn
})

it("sends a guest's request again as a guest", async () => {
  const app = await triedOnce(undefined)
  expect(await app.retry()).toBe('no token')
})

it('after a sign-out, sends only an optional request, which stays that of its user', async () => {
  const app = await triedOnce(grantOf('ann'))
  const owners = { ...app.owners }
  await app.session.signOut()
  expect([await app.retry(), await app.retry({ authMode: 'optional' })]).toEqual(['SESSION_CHANGED', 'no token'])
  expect(app.owners).toEqual(owners)
})

it('after an expiry, goes with no token, so that its refusal leads to login', async () => {
  const app = await triedOnce({ ...grantOf('ann'), accessTtlMs: 1000 })
  await advance(1000)
  expect(await app.retry()).toBe('no token')
})

it("does not go once another user's sign-in has come and expired", async () => {
  const app = await triedOnce(grantOf('ann'))
  await app.session.signIn({ ...grantOf('bob'), accessTtlMs: 1000 })
  await advance(1000)
  expect(await app.retry()).toBe('SESSION_CHANGED')
})
