import axios from 'axios'
import { createSession } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { browser } from 'tokenlatch/browser'
import { expect, it, onTestFinished } from 'vitest'
import { stubAdapter, uriOf } from '../support/axios-attached.js'

const PAGE = 'https://app.test/shop/'
const API = 'https://app.test/api'

/** Gives a function that tells where axios would send a config, and whether with the token. Nothing is sent. */
async function createProbe() {
  const session = createSession({ platform: { ...browser(), baseUrl: () => PAGE }, apiUrl: API })
  onTestFinished(() => session.dispose())
  await session.signIn({ accessToken: 'token' })
  const adapter = stubAdapter()
  const client = axios.create({ adapter })
  attachAxios(session, client)
  return async (config) => {
    await client.request(config)
    const sent = adapter.calls.pop()
    return { sent, hasToken: 'Authorization' in sent.headers, target: () => new URL(uriOf(sent), PAGE).href }
  }
}

it.each([
  [{ baseURL: API, url: 'orders' }, `${API}/orders`, true],
  [{ baseURL: `${API}/`, url: '/orders' }, `${API}/orders`, true],
  [{ baseURL: `${API}///`, url: 'orders' }, `${API}/orders`, true],
  [{ baseURL: API }, API, true],
  [{ baseURL: '/api', url: 'orders', params: { a: 1 } }, `${API}/orders?a=1`, true],
  [{ baseURL: '/', url: '/api/orders' }, `${API}/orders`, true],
  [{ url: '../api/orders' }, `${API}/orders`, true],
  [{ url: new URL(`${API}/orders`) }, `${API}/orders`, true],
  [{ baseURL: 'https://other.test', url: `${API}/orders` }, `${API}/orders`, true],
  [{ baseURL: API, url: 'https://other.test/x', allowAbsoluteUrls: false }, `${API}/https://other.test/x`, true],
  [{ baseURL: API, url: 'https://other.test/api/x' }, 'https://other.test/api/x', false],
  [{ baseURL: API, url: '//other.test/api/x' }, 'https://other.test/api/x', false],
  [{ baseURL: API, url: '../admin' }, 'https://app.test/admin', false],
  [{ baseURL: `${API}-docs`, url: 'x' }, `${API}-docs/x`, false],
  [{ baseURL: 'api', url: 'orders' }, `${PAGE}api/orders`, false],
  [{ baseURL: 'https://other.test', url: `${API}/x`, allowAbsoluteUrls: false }, `https://other.test/${API}/x`, false],
])('%j goes to %s, with the token: %s', async (config, url, expected) => {
  const { hasToken, target } = await (await createProbe())(config)
  expect([target(), hasToken]).toEqual([url, expected])
})

it('gives no token to any pair of baseURL and url that axios resolves outside apiUrl', async () => {
  const probe = await createProbe()
  const bases = [
    undefined,
    '',
    '/',
    '//',
    '///',
    '/api',
    '/api/..',
    API,
    `${API}?a=`,
    `${API}#`,
    'https://app.test',
    'https://',
    'https:',
  ]
  const starts = [
    '',
    '/',
    '//',
    '///',
    '\\',
    '/\\',
    '\t/',
    '../',
    '%2e%2e/',
    '@',
    '.',
    'https://',
    'https:/',
    'HTTPS://',
  ]
  const ends = ['api/x', 'app.test/api/x', 'other.test/api/x']
  const granted = []
  for (const baseURL of bases) {
    for (const url of starts.flatMap((start) => ends.map((end) => start + end))) {
      for (const allowAbsoluteUrls of [true, false]) {
        const { hasToken, target } = await probe({ baseURL, url, allowAbsoluteUrls })
        // axios refuses to send `https:/path` at all.
        if (hasToken && !/^https:\/[^/]/.test(url)) granted.push(target())
      }
    }
  }
  expect(granted.length).toBeGreaterThan(100)
  expect(granted.filter((url) => !/^https:\/\/app\.test\/api([/?#]|$)/.test(url))).toEqual([])
})

it('shows a custom adapter the url and baseURL as the app gave them', async () => {
  const { sent } = await (await createProbe())({ baseURL: API, url: '/orders' })
  expect(sent).toMatchObject({ baseURL: API, url: '/orders' })
})
