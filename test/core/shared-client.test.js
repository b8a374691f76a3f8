// Two sessions on one client: the outer one's attempts pass through the inner one.
import { describe, expect, it } from 'vitest'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { API, countingBackend, GRANT, grantOf, open } from '../support/sessions.js'
import { createTabs } from './tabs.js'

const RIVALS =
  'tokenlatch: Two sessions with different sign-ins share one client for one apiUrl. ' +
  'Give each session a client of its own, such as axios.create(), or first detach or dispose of the other.'

/** Gives the Authorization header of each request that reached the network. */
async function sendThrough(outer, inner, url = `${API}/orders`) {
  const sent = []
  const send = (attempt) =>
    inner.session
      .execute({
        url,
        claim: attempt.claim,
        async send({ headers }) {
          sent.push({ ...attempt.headers, ...headers }.Authorization)
          return { status: 200, headers: () => ({}), body: () => '' }
        },
      })
      .then(() => ({ status: 200, headers: () => ({}), body: () => '' }))
  await outer.session.execute({ url, hasFallback: true, send })
  return sent
}

async function signedIn(grant, options) {
  const app = open(options)
  if (grant) await app.session.signIn(grant)
  return app
}

describe('sessions with different sign-ins', () => {
  it.each([
    ['two users', grantOf('ann'), grantOf('bob')],
    ['a user over a guest', grantOf('ann'), undefined],
    ['a guest over a user', undefined, grantOf('bob')],
  ])('send nothing for %s', async (_, outer, inner) => {
    await expect(sendThrough(await signedIn(outer), await signedIn(inner))).rejects.toThrow(RIVALS)
  })

  it("are rivals if any of their APIs is the request's", async () => {
    const inner = await signedIn(grantOf('bob'), { apiUrl: ['https://api.test', API] })
    await expect(sendThrough(await signedIn(grantOf('ann')), inner)).rejects.toThrow(RIVALS)
  })

  it("are no rivals where one API is only under the other's", async () => {
    const inner = await signedIn(grantOf('bob'), { apiUrl: 'https://api.test' })
    expect(await sendThrough(await signedIn(grantOf('ann')), inner)).toEqual(['Bearer token-ann'])
  })

  it.each([
    [0, 'Bearer token-bob'],
    [1, 'Bearer token-ann'],
  ])('leave the request to the other once session %i is disposed', async (disposed, header) => {
    const apps = [await signedIn(grantOf('ann')), await signedIn(grantOf('bob'))]
    apps[disposed].session.dispose()
    expect(await sendThrough(...apps)).toEqual([header])
  })
})

describe('copies of one session', () => {
  it('send once, and read no storage while they agree', async () => {
    const { openTab } = createTabs()
    const outer = openTab()
    await outer.session.signIn(grantOf('ann'))
    const inner = openTab()
    const reads = [outer.storage.reads, inner.storage.reads]
    expect(await sendThrough(outer, inner)).toEqual(['Bearer token-ann'])
    expect([outer.storage.reads, inner.storage.reads]).toEqual(reads)
    expect(inner.events('sent')).toEqual([])
  })

  it.each([0, 1])('send as the newer sign-in, which only copy %i knows of', async (newer) => {
    const { openTab, deliver } = createTabs()
    const apps = [openTab(), openTab()]
    await apps[0].session.signIn(grantOf('ann'))
    deliver()
    await apps[newer].session.signIn(grantOf('bob'))
    expect(await sendThrough(...apps)).toEqual(['Bearer token-bob'])
  })

  it('wait for the inner one to open its storage', async () => {
    const storage = countingStorage()
    const outer = await signedIn(grantOf('ann'), { platform: fakePlatform({ storage }) })
    const inner = open({ storage: { ...storage, getItem: async (key) => storage.getItem(key) } })
    expect(await sendThrough(outer, inner)).toEqual(['Bearer token-ann'])
  })
})

it('takes two sign-ins with one token for one, even after the first has refreshed', async () => {
  const outer = await signedIn(GRANT, { backend: countingBackend() })
  const inner = await signedIn(GRANT)
  expect(await sendThrough(outer, inner)).toEqual(['Bearer access-1'])
  await outer.session.refresh()
  expect(await sendThrough(outer, inner)).toEqual(['Bearer access-2'])
  await inner.session.signIn(grantOf('bob'))
  await expect(sendThrough(outer, inner)).rejects.toThrow(RIVALS)
})
