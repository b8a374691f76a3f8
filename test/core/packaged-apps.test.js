// Pages that are not served over http(s): Cordova, Capacitor, Electron, Tauri and browser extensions.
import fc from 'fast-check'
import { toRouterPath } from 'tokenlatch/access'
import { describe, expect, it } from 'vitest'
import { settings } from '../properties/settings.js'
import { hostileUrls, resolve } from '../properties/urls.js'
import { fakePlatform } from '../support/fake-platform.js'
import { GRANT, open } from '../support/sessions.js'

const FOLDERS = [
  'file:///android_asset/www',
  'file:///C:/Program%20Files/app',
  'file://share/app',
  'capacitor://localhost',
  'ionic://localhost',
  'app://.',
  'app://',
  'tauri://localhost',
  'chrome-extension://abcdefghijklmnop',
]

const at = (page, options) => open({ platform: Object.assign(fakePlatform(), { page }), ...options })

describe.each(FOLDERS)('a page in %s/', (folder) => {
  const page = `${folder}/index.html`
  const { protocol, host, pathname } = new URL(page)

  it.each(['/login', '#/login', './login.html', `${folder}/login.html`])(
    'goes to %s once, and comes back',
    async (loginUrl) => {
      const start = `${page}?a=1#/orders?b=%25`
      const { platform, request } = at(start, { loginUrl })
      await request(() => 401).catch(() => {})
      expect(platform.navigations).toHaveLength(1)

      const login = at(new URL(platform.navigations[0], start).href, { loginUrl })
      await login.request(() => 401).catch(() => {})
      expect([login.platform.navigations, login.session.getReturnUrl()]).toEqual([[], start])
    },
  )

  const returnUrlFor = (service) =>
    at(`${folder}/login.html?service=${encodeURIComponent(service)}`, {
      loginUrl: './login.html',
      trustedOrigins: ['https://shop.test'],
    }).session.getReturnUrl('fallback')

  it('follows a return address within the app and the trusted origins', () => {
    const safe = ['/orders', `${pathname}#/orders`, page, 'https://shop.test/a']
    expect(safe.map(returnUrlFor)).toEqual(safe)
  })

  it('follows no other', () => {
    const unsafe = [
      'javascript:alert(1)',
      `javascript://${host}/%0aalert(1)`,
      'data:text/html,a',
      `blob:${page}`,
      `other://${host}/a`,
      'https://localhost/a',
      `${protocol}//evil.test/a`,
      `${protocol}//${host}@evil.test/a`,
      `${protocol}//${host}:81/a`,
      `${protocol}//${host}\\@evil.test/a`,
      'file://evil.test/a',
      'file:////evil.test/a',
      'file:///\\evil.test/a',
      'file:///a/..//evil.test/a',
      '//evil.test/a',
      '///evil.test/a',
      '\\\\evil.test\\a',
      `${folder}/login.html?again`,
    ]
    expect(unsafe.filter((url) => returnUrlFor(url) !== 'fallback')).toEqual([])
  })

  it('gives the token only to what a browser would send under apiUrl', async () => {
    const app = at(`${folder}/sub/index.html`, { apiUrl: ['/v1', 'https://api.example/v1'] })
    await app.session.signIn(GRANT)
    const roots = [new URL('/v1/', page).href, 'https://api.example/v1/']
    async function carriesToken(url) {
      await app.request(undefined, { url })
      return 'Authorization' in app.attempts.pop().headers
    }
    for (const url of ['/v1/me', `${roots[0]}me`, `${roots[1]}me`]) expect(await carriesToken(url)).toBe(true)
    for (const url of ['v1/me', '//api.example/v1/me', '/a\\..\\v1/me', `${protocol}//api.example/v1/me`]) {
      expect(await carriesToken(url)).toBe(false)
    }
    await fc.assert(
      fc.asyncProperty(hostileUrls('api.example', host), async (url) => {
        const target = (await carriesToken(url)) && resolve(url, app.platform.page)
        if (!target) return
        const sent = `${target.protocol}//${target.host}${target.pathname}/`
        expect(roots.some((root) => sent.startsWith(root))).toBe(true)
      }),
      { ...settings, numRuns: settings.numRuns / 10 },
    )
  })

  it("turns its addresses into a router's paths", () => {
    for (const start of [page, pathname, '']) expect(toRouterPath(`${start}#/a?b=1`, `${page}#`)).toBe('/a?b=1')
    expect(toRouterPath(`${folder}/a?b=1`, `${folder}/`)).toBe('/a?b=1')
    for (const url of [`${folder}/other.html#/a`, `${protocol}//evil.test${pathname}#/a`, 'javascript:alert(1)']) {
      expect(toRouterPath(url, `${page}#`)).toBeUndefined()
    }
  })
})

it('knows the login page on an origin with no path', () => {
  const { session, platform } = at('capacitor://localhost#/login?service=%23%2Forders', { loginUrl: '/#/login' })
  session.requireLogin()
  expect([platform.navigations, session.getReturnUrl()]).toEqual([[], '#/orders'])
})

it.each(['capacitor://localhost/a', 'file:///a'])('does not follow %s from a web page', (service) => {
  expect(at(`https://localhost/login?service=${service}`).session.getReturnUrl()).toBe('/')
})

it.each(['javascript://a/%0aalert(1)', 'data://a', 'localhost:3000/login'])('refuses the loginUrl %s', (loginUrl) =>
  expect(() => open({ loginUrl })).toThrow('loginUrl must be'),
)
