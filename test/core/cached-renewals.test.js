import { describe, expect, it } from 'vitest'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { API, jwt, open } from '../support/sessions.js'

const KEY = 'tokenlatch:renewals'
const backend = { readRenewal: (headers) => headers['x-new'] && { accessToken: headers['x-new'] } }

/** A page on this storage. `offer` makes a request whose reply has a renewal header, and gives the token after it. */
function openPage(storage = countingStorage()) {
  const app = open({ platform: fakePlatform({ storage }), backend })
  return {
    ...app,
    signIn: (accessToken) => app.session.signIn({ accessToken }),
    async offer(token, { path = '/me', headers, ...exchange } = {}) {
      const reply = () => ({ status: 200, headers: { 'x-new': token, ...headers } })
      await app.request(reply, { url: API + path, ...exchange })
      return app.session.getToken()
    },
  }
}

async function signedIn(token = 'ann-1', storage) {
  const page = openPage(storage)
  await page.signIn(token)
  return page
}

describe('a renewal header that a cache repeats', () => {
  it.each(['required', 'optional', 'attach', 'none'])("is not the next user's token (%s)", async (authMode) => {
    const page = await signedIn()
    await page.offer('ann-2', { authMode })
    await page.session.signOut()
    await page.signIn('bob-1')
    expect([await page.offer('ann-2'), await page.offer('ann-2', { path: '/me?a' })]).toEqual(['bob-1', 'bob-1'])
  })

  it('does not bring an older token back, while a new one on that route counts', async () => {
    const page = await signedIn()
    await page.offer('ann-2')
    await page.offer('ann-3', { path: '/other' })
    expect([await page.offer('ann-2'), await page.offer('ann-4')]).toEqual(['ann-3', 'ann-4'])
  })

  it('is known if it only echoed the token, or came to a guest', async () => {
    const page = openPage()
    await page.offer('guest-1', { authMode: 'optional' })
    await page.signIn('ann-1')
    await page.offer('ann-1')
    await page.signIn('bob-1')
    expect([await page.offer('ann-1'), await page.offer('guest-1')]).toEqual(['bob-1', 'bob-1'])
  })

  it.each([
    ['synchronous', (storage) => storage],
    ['asynchronous', (storage) => ({ ...storage, getItem: async (key) => storage.getItem(key) })],
  ])('is known to another tab and after a reload, with %s storage', async (_, wrap) => {
    const storage = wrap(countingStorage())
    const [one, two] = [await signedIn('ann-1', storage), openPage(storage)]
    await two.offer('bait', { path: '/first', authMode: 'none' })
    await one.offer('ann-2')
    await two.signIn('bob-1')
    expect([await two.offer('ann-2'), await openPage(storage).offer('ann-2')]).toEqual(['bob-1', 'bob-1'])
  })

  it('is known after the app has cleared its storage, and to the page after that', async () => {
    const page = await signedIn()
    await page.offer('ann-2')
    page.storage.items.clear()
    await page.signIn('bob-1')
    expect([await openPage(page.storage).offer('ann-2'), await page.offer('ann-2')]).toEqual(['bob-1', 'bob-1'])
  })

  it('is known where storage is broken', async () => {
    const page = await signedIn()
    Object.assign(page.storage.broken, { read: true, write: true })
    expect([await page.offer('ann-2'), await page.offer('ann-3'), await page.offer('ann-2')]).toEqual([
      'ann-2',
      'ann-3',
      'ann-3',
    ])
  })

  it('is known when a 304 has added no-store to it', async () => {
    const page = await signedIn()
    await page.offer('ann-2')
    await page.signIn('bob-1')
    expect(await page.offer('ann-2', { headers: { 'cache-control': 'no-store' } })).toBe('bob-1')
  })

  it("is known by its age, from a proxy's cache", async () => {
    const page = await signedIn()
    expect(await page.offer('eve-2', { headers: { age: '40' } })).toBe('ann-1')
    expect(await page.offer('ann-2', { headers: { age: '0' } })).toBe('ann-2')
  })

  it.each([
    ['one URL', () => '/poll'],
    ['one path', (count) => `/poll?at=${count}`],
  ])('is not forgotten for a flood of renewals on %s', async (_, pathOf) => {
    const page = await signedIn()
    await page.offer('ann-2')
    for (let count = 0; count < 1050; count++) await page.offer(`more-${count}`, { path: pathOf(count) })
    expect(await openPage(page.storage).offer('ann-2')).toBe('more-1049')
    expect(page.storage.items.get(KEY).length).toBeLessThanOrEqual(33_000)
  })
})

describe('a JWT that has never been seen', () => {
  const current = { sub: 'ann', iat: 4e9, exp: 4e9 + 900 }

  it.each([
    [{ sub: 'bob', iat: 4e9 + 1, exp: 4e9 + 901 }, false],
    [{ sub: 'ann', iat: 4e9 - 1, exp: 4e9 + 9000 }, false],
    [{ sub: 'ann', iat: 4e9, exp: 4e9 + 899 }, false],
    [{ exp: 4e9 + 899 }, false],
    [{ sub: 'ann', iat: 4e9 + 1, exp: 4e9 + 60 }, true],
    [{ sub: 'ann', iat: 4e9, exp: 4e9 + 901 }, true],
    [{ ...current, jti: 2 }, true],
  ])('with %j is adopted: %s', async (claims, isAdopted) => {
    const page = await signedIn(jwt(current))
    expect(await page.offer(jwt(claims))).toBe(jwt(isAdopted ? claims : current))
  })
})

it('adopts a token that the server offers again for the same one', async () => {
  const page = await signedIn()
  expect([await page.offer('ann-2', { authMode: 'attach' }), await page.offer('ann-2')]).toEqual(['ann-1', 'ann-2'])
})

it('stores nothing for replies that no cache keeps', async () => {
  const page = await signedIn()
  expect(await page.offer('ann-2', { method: 'post' })).toBe('ann-2')
  expect(await page.offer('ann-3', { headers: { 'cache-control': 'private, no-store' } })).toBe('ann-3')
  expect(page.storage.items.has(KEY)).toBe(false)
})

it('keeps fingerprints in a fixed form, with no token or URL', async () => {
  const page = await signedIn()
  await page.offer('ann-2', { authMode: 'none', path: '/me?a=1' })
  await page.session.signOut()
  expect(page.storage.items.get(KEY)).toBe('0pvz5ns7qnr.tyie2t.58fp36.8hdkkn')
})

it.each(['{"a":1}', 'a.b', ' . . '])('passes over %s in its key', async (junk) => {
  const page = await signedIn()
  page.storage.items.set(KEY, junk)
  expect(await page.offer('ann-2')).toBe('ann-2')
})

it('reads no storage for a reply with no renewal header', async () => {
  const page = await signedIn()
  await page.offer('ann-2')
  const { reads } = page.storage
  for (const authMode of ['required', 'attach', 'none']) await page.request(undefined, { authMode })
  expect(page.storage.reads).toBe(reads)
})
