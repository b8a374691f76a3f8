import { createSession, memoryStorage } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { expect, it } from 'vitest'
import { API, GRANT, open } from '../support/sessions.js'

it.each([
  [{ platform: undefined }, 'platform must be browser() or uniApp()'],
  [{ platform: browser }, 'platform must be browser() or uniApp()'],
  [{ apiUrl: undefined }, "apiUrl must be like 'https://api.example.com' or '/api'"],
  ...['api.example.com', 'https://', 'https://api.test?x=1', 'https://user@api.test', [], [API, 7]].map((apiUrl) => [
    { apiUrl },
    'apiUrl must',
  ]),
  [{ loginURL: '/login' }, /option loginURL must be one of .*loginUrl/],
  [{ loginUrl: 'javascript:alert(1)' }, "loginUrl must be like '/login'"],
  [{ loginUrl: 'sso.test/login' }, "loginUrl must be like '/login'"],
  [{ backend: dualToken }, 'backend must be of type object'],
  [{ backend: null }, 'backend must be of type object'],
  [{ backend: { refresh: '/refresh' } }, 'backend.refresh must be of type function'],
  [{ backend: { refreshToken() {} } }, /option backend.refreshToken must be one of .*refresh/],
  [{ backend: { cookie: 'yes' } }, "backend.cookie must be 'session', or 'refresh'"],
  [{ backend: { cookie: 'refresh' } }, 'with backend.refresh'],
  [{ storage: {} }, 'storage must be like localStorage'],
  [{ storage: { getItem() {}, setItem() {} } }, 'storage must be like localStorage'],
  [{ storageKey: '' }, 'storageKey must be other than'],
  [{ serviceParam: '' }, 'serviceParam must be other than'],
  [{ userDataKeys: 'draft' }, 'userDataKeys must be of type string[]'],
  [{ publicPaths: [/login/] }, 'publicPaths must be of type string[]'],
  [{ publicPaths: ['login'] }, "publicPaths must be like '/auth/**'"],
  [{ optionalPaths: ['https://api.test/news'] }, 'optionalPaths must be like'],
  [{ trustedOrigins: ['sso.test'] }, "trustedOrigins must be like 'https://sso.example.com'"],
  [{ onLoginRequired: '/login' }, 'onLoginRequired must be of type function'],
  ...['5000', -1, NaN, Infinity].map((refreshTimeoutMs) => [
    { refreshTimeoutMs },
    'refreshTimeoutMs must be of type number >= 0',
  ]),
  [{ refreshTimeoutMs: 0 }, 'refreshTimeoutMs must be other than 0'],
])('refuses the option %o', (wrong, message) => {
  expect(() => createSession({ platform: browser(), apiUrl: API, ...wrong })).toThrow(message)
})

it('refuses no options at all', () => {
  expect(() => createSession()).toThrow('tokenlatch: platform must be')
})

it('takes undefined for the default, and leaves the options as they were', async () => {
  const options = {
    platform: browser(),
    apiUrl: [`${API}/`, '/files'],
    backend: Object.freeze({ authorize: undefined }),
    storageKey: undefined,
  }
  const session = createSession(Object.freeze(options))
  await session.signIn(GRANT)
  expect([session.apiUrl, await session.getHeaders()]).toEqual([API, { Authorization: 'Bearer access-1' }])
})

it('keeps sessions with different keys apart', async () => {
  const storage = memoryStorage()
  await open({ storage, storageKey: 'shop' }).session.signIn(GRANT)
  expect([open({ storage }).status(), open({ storage, storageKey: 'shop' }).status()]).toEqual([
    'signedOut',
    'signedIn',
  ])
  await open({ storage, storageKey: 'shop' }).session.signOut()
  expect(storage.getItem('shop')).toBeNull()
})

it.each([
  ['/api', '/api/orders', true],
  ['/api', 'http://localhost:3000/api', true],
  ['/api', 'api/orders?x=1', true],
  ['/api', '//localhost:3000/api/orders', true],
  ['/api', '//evil.test/api/orders', false],
  ['/api', '/\\evil.test/api', false],
  ['/api', '/apiary', false],
  ['https://API.test:443/v1/', 'HTTPS://api.TEST/v1/./a/../b', true],
  ['http://api.test:80', 'http://api.test', true],
  ['http://[::1]:8080', 'http://[::1]:8080/a', true],
  [API, 'http://api.test/v1/a', false],
  [API, 'https://api.test:8443/v1/a', false],
  [API, 'https://api.test/V1/a', false],
  [API, 'https://api.test@evil.test/v1/a', false],
  [API, 'https://api.test\\@evil.test/v1/a', false],
  [API, 'https://api.test/v1\\..\\admin', false],
  [API, 'https://api.test/v1/.\t./admin', false],
  [API, 'https://api.test/v1/.. ', false],
  [API, 'https://evil.test/?https://api.test/v1/', false],
])('with apiUrl %s, %s gets the token: %s', async (apiUrl, url, expected) => {
  const app = open({ apiUrl })
  await app.session.signIn(GRANT)
  await app.request(undefined, { url })
  expect('Authorization' in app.attempts[0].headers).toBe(expected)
})
