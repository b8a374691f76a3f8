// Calls that are made while an asynchronous storage is still at work on earlier ones.
import { expect, it } from 'vitest'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { outcomeOf } from '../support/fake-time.js'
import { countingBackend, grantOf, open } from '../support/sessions.js'

const slowReads = (items) => ({ ...countingStorage(items), getItem: async (key) => items.get(key) ?? null })

async function reloadAs(name) {
  const first = open()
  await first.session.signIn(grantOf(name))
  return open({ platform: fakePlatform({ storage: slowReads(first.storage.items) }) })
}

const tokensSent = ({ attempts }) => attempts.map(({ headers }) => headers.Authorization)

it('sends a request that follows signIn as the new user, and never shows the stored one', async () => {
  const app = await reloadAs('stored')
  const users = []
  app.session.subscribe(({ user }) => users.push(user))
  await Promise.all([app.session.signIn(grantOf('new')), app.request()])
  expect([tokensSent(app), users]).toEqual([['Bearer token-new'], ['new']])
})

it('goes on as the stored user if that signIn fails', async () => {
  const app = await reloadAs('stored')
  const [signingIn] = await Promise.all([outcomeOf(app.session.signIn({})), app.request()])
  expect(signingIn.error.message).toMatch('holds no access token')
  expect([tokensSent(app), app.status()]).toEqual([['Bearer token-stored'], 'signedIn'])
})

it('lets the later of two setProfile calls stand', async () => {
  const { session } = open({ backend: countingBackend({ cookie: 'refresh' }), storage: slowReads(new Map()) })
  await session.signIn(grantOf('a'))
  await Promise.all([session.setProfile({ roles: ['first'] }), session.setProfile({ roles: ['second'] })])
  expect(session.getState().roles).toEqual(['second'])
})
