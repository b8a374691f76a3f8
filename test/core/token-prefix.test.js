import { oauth2, slidingToken, yudao } from 'tokenlatch/backends'
import { describe, expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { countingBackend, GRANT, jwt, open } from '../support/sessions.js'

const prefixed = (prefix) => ({ authorize: (token) => ({ Authorization: prefix + token }) })
const headerOf = async ({ session }) => Object.values(await session.getHeaders())[0]

/** A platform that holds what a release that left prefixes alone has stored. */
function storing(accessToken, options) {
  const platform = fakePlatform(options)
  const record = { v: 1, id: '1-a', gen: 1, receivedAt: 1, ...GRANT, accessToken }
  platform.storage.setItem('tokenlatch', JSON.stringify(record))
  return platform
}

describe.each([
  [{}, 'Bearer a1', 'Bearer a1', 'a1'],
  [{}, 'bearer   a1', 'Bearer a1', 'a1'],
  [{}, 'BEARER Bearer a1', 'Bearer a1', 'a1'],
  [{}, 'Bearera1', 'Bearer Bearera1', 'Bearera1'],
  [{}, 'key a1', 'Bearer key a1', 'key a1'],
  [prefixed('Token '), 'token a1', 'Token a1', 'a1'],
  [prefixed('Token '), 'Bearer a1', 'Token a1', 'a1'],
  [prefixed('Token token='), 'Token token=a1', 'Token token=a1', 'a1'],
  [prefixed('a'), 'a1==', 'aa1==', 'a1=='],
  [prefixed(''), 'Bearer a1', 'Bearer a1', 'Bearer a1'],
  [slidingToken({ prefix: 'JWT' }), 'jwt a1', 'JWT a1', 'a1'],
])("a token's prefix (%#)", (backend, accessToken, header, token) => {
  const expectOnePrefix = async (app) =>
    expect([await headerOf(app), await app.session.getToken()]).toEqual([header, token])

  it('by signIn', async () => {
    const app = open({ backend })
    await app.session.signIn({ accessToken })
    await expectOnePrefix(app)
  })

  it.each([
    ['a refresh', (app) => app.session.refresh(), { refresh: async () => ({ accessToken }) }],
    ['a renewal', (app) => app.request(), { readRenewal: () => ({ accessToken }) }],
  ])('by %s', async (_, act, part) => {
    const app = open({ backend: { ...backend, ...part } })
    await app.session.signIn(GRANT)
    await act(app)
    await expectOnePrefix(app)
  })

  it('by storage', () => expectOnePrefix(open({ backend, platform: storing(accessToken) })))

  it('renews it when it is rejected, in any form', async () => {
    for (const rejected of [accessToken, header, token]) {
      const app = open({ backend: countingBackend(backend) })
      await app.session.signIn({ ...GRANT, accessToken })
      expect(await app.session.getToken({ rejected })).toBe('access-2')
    }
  })
})

it.each([{}, prefixed('')])("reads a prefixed JWT's claims (%#)", async (backend) => {
  const app = open({ backend })
  await app.session.signIn({ accessToken: `Bearer ${jwt({ sub: '7', iat: 1, exp: 61 })}` })
  expect(app.stored()).toMatchObject({ userId: '7', expiresAt: Date.now() + 60_000 })
})

it('takes a renewal that only adds the prefix for none', async () => {
  const app = open({ backend: { readRenewal: () => ({ accessToken: 'Bearer access-1' }) } })
  await app.session.signIn(GRANT)
  await app.request()
  expect(app.events('refreshed')).toEqual([])
})

it("sends one prefix from a preset's login and logout", async () => {
  const app = open({ backend: oauth2({ refreshUrl: '/token', clientId: 'app' }) })
  await app.session.signIn({ access_token: 'Bearer a1' })
  expect(await headerOf(app)).toBe('Bearer a1')

  const send = vi.fn(async () => ({ status: 200, headers: {} }))
  await open({ backend: yudao(), platform: storing('Bearer a1', { send }) }).session.signOut()
  expect(send.mock.lastCall[0].headers.authorization).toBe('Bearer a1')
})
