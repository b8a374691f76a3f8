import fc from 'fast-check'
import { createSession, memoryStorage } from 'tokenlatch'
import { describe, expect, onTestFinished, test } from 'vitest'
import { settings } from './settings.js'
import { hostileUrls, ordinaryPaths, resolve } from './urls.js'

/** Gives a function that tells whether a request for a URL carries the token. */
async function signedIn(apiUrl, page) {
  const session = createSession({ apiUrl, platform: { storage: memoryStorage(), baseUrl: () => page } })
  onTestFinished(session.dispose)
  await session.signIn({ accessToken: 'token' })
  const send = async ({ headers }) => ({
    native: 'Authorization' in headers,
    status: 200,
    headers: () => ({}),
    body: () => '',
  })
  return (url) => session.execute({ url, send })
}

describe.each([
  { apiUrl: 'https://api.example/v1', page: 'https://app.example/orders/7' },
  { apiUrl: 'https://api.example', page: 'http://api.example/' },
  { apiUrl: 'https://api.example:8443/v1/', page: 'https://api.example/v1/' },
  { apiUrl: '/v1', page: 'https://api.example/v1/docs?from=/a/b#/c/d' },
  { apiUrl: '//api.example/v1', page: 'https://app.example/' },
])('apiUrl $apiUrl on the page $page', ({ apiUrl, page }) => {
  const root = new URL(apiUrl.replace(/\/?$/, '/'), page)

  test('gives no token to a URL that a browser would send outside it', async () => {
    const carriesToken = await signedIn(apiUrl, page)
    let granted = 0
    await fc.assert(
      fc.asyncProperty(hostileUrls(root.host, 'app.example'), async (url) => {
        const target = (await carriesToken(url)) && resolve(url, page)
        if (!target) return
        granted++
        expect(`${target.origin}${target.pathname}/`.slice(0, root.href.length)).toBe(root.href)
      }),
      settings,
    )
    expect(granted).toBeGreaterThan(settings.numRuns / 200)
  })

  test('gives the token to ordinary URLs under it', async () => {
    const carriesToken = await signedIn(apiUrl, page)
    const prefix = root.pathname.slice(0, -1)
    const origins = [root.origin, root.origin.toUpperCase(), `https://${root.hostname}:${root.port || 443}`]
    if (new URL(page).origin === root.origin) origins.push('', `//${root.host}`)
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...origins), ordinaryPaths, (origin, path) =>
        carriesToken(origin + prefix + path),
      ),
      settings,
    )
  })
})
