// The URL that a transport is told to use in place of the caller's, and where a redirect may take it.
import { describe, expect, it } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { GRANT, open } from '../support/sessions.js'

async function signedIn(apiUrl, page) {
  const platform = Object.assign(fakePlatform(), { page })
  const app = open({ platform, apiUrl })
  await app.session.signIn(GRANT)
  return app
}

describe('a URL that depends on the page', () => {
  const PAGE = 'https://app.test/api/list'

  it.each([
    ['orders', 'https://app.test/api/orders'],
    ['orders/', 'https://app.test/api/orders/'],
    ['?next=https://other.test', 'https://app.test/api/list?next=https://other.test'],
  ])('is made absolute: %s', async (url, expected) => {
    const app = await signedIn('/api', PAGE)
    await app.request(undefined, { url })
    expect(app.attempts.map((attempt) => attempt.url)).toEqual([expected])
  })

  it.each(['/api/orders', 'https://app.test/api/orders', 'HTTP://plain.test/orders'])(
    'stays as written if no route changes its meaning: %s',
    async (url) => {
      const app = await signedIn(['/api', 'http://plain.test'], PAGE)
      await app.request(undefined, { url })
      expect(app.attempts).toMatchObject([{ url: undefined, headers: { Authorization: 'Bearer access-1' } }])
    },
  )

  it('keeps its first origin for a replay, if the page has moved to another', async () => {
    const platform = Object.assign(fakePlatform(), { page: PAGE })
    const app = open({ platform, apiUrl: '/api', backend: { refresh: () => ({ accessToken: 'access-2' }) } })
    await app.session.signIn(GRANT)
    function moveAndRefuse({ Authorization }) {
      platform.page = 'https://other.test/'
      return Authorization === 'Bearer access-1' ? 401 : 200
    }
    await app.request(moveAndRefuse, { url: '/api/orders' })
    expect(app.attempts.map(({ url }) => url)).toEqual([undefined, 'https://app.test/api/orders'])
  })

  it('is https where apiUrl has no scheme and there is no page', async () => {
    const app = await signedIn('//api.test/v1', undefined)
    await app.request(undefined, { url: 'https://api.test/v1/orders' })
    expect(app.attempts[0].headers).toEqual({ Authorization: 'Bearer access-1' })
  })
})

it.each([
  ['http://api.test', 'http://api.test/moved', 'signedOut'],
  ['http://api.test', 'https://api.test/moved', 'signedOut'],
  ['https://api.test', 'http://api.test/moved', 'signedIn'],
  ['http://api.test', 'https://api.test:8443/moved', 'signedIn'],
])('a 401 after a redirect from %s to %s leaves the user %s', async (apiUrl, to, status) => {
  const app = await signedIn(apiUrl, 'https://app.test/')
  const send = async () => ({ status: 401, url: to, redirects: [to], headers: () => ({}), body: () => '' })
  await app.session.execute({ url: `${apiUrl}/orders`, send }).catch(() => {})
  expect(app.status()).toBe(status)
})
