import fc from 'fast-check'
import { createSession, memoryStorage } from 'tokenlatch'
import { expect, test } from 'vitest'
import { settings } from './settings.js'
import { hostileUrls, ordinaryPaths, resolve } from './urls.js'

const HOSTS = ['app.example', 'api.example', 'sso.example']
const ORIGINS = HOSTS.map((host) => `https://${host}`)
const PAGE = 'https://app.example/orders'

function open(page, navigate, verdict) {
  return createSession({
    platform: { storage: memoryStorage(), currentUrl: () => page, navigate },
    apiUrl: 'https://api.example',
    backend: { classify: () => verdict },
    loginUrl: '/login',
    trustedOrigins: ['https://sso.example'],
  })
}

/** Where the session navigates after a refusal that names these addresses. */
async function loginUrlAfter(addresses) {
  let followed
  const session = open(PAGE, (url) => (followed = url), { code: 'AUTH_INVALID', ...addresses })
  const send = async () => ({ status: 401, headers: () => ({}), body: () => '' })
  expect(await session.execute({ url: 'https://api.example/orders', send }).catch(({ code }) => code)).toBe(
    'AUTH_INVALID',
  )
  return followed
}

const returnUrlOn = (page) => open(page).getReturnUrl('/fallback')

function expectTrusted(url, page) {
  const target = resolve(url, page)
  // A URL that does not parse leads nowhere. The origin of a blob: URL is that of the URL inside it.
  if (target) expect(ORIGINS).toContain(`${target.protocol}//${target.host}`)
}

test("a server's login URL is followed only to a trusted origin", () =>
  fc.assert(
    fc.asyncProperty(hostileUrls(...HOSTS), async (loginUrl) => {
      const followed = await loginUrlAfter({ loginUrl })
      // A URL that names the present page causes no navigation.
      if (followed) expectTrusted(followed, PAGE)
    }),
    settings,
  ))

test("a server's return address is passed on only if it is trusted", () =>
  fc.assert(
    fc.asyncProperty(hostileUrls(...HOSTS), async (service) => {
      const login = new URL(await loginUrlAfter({ service }), PAGE)
      expect(login.origin + login.pathname).toBe('https://app.example/login')
      expect([service, PAGE]).toContain(login.searchParams.get('service'))
      expectTrusted(login.searchParams.get('service'), login)
    }),
    settings,
  ))

test('the return address in a crafted link never leaves the trusted origins', () => {
  const starts = fc.constantFrom(
    '/login?service=',
    '/#/login?service=',
    '/login?service=/safe&service=',
    '/login?a=1#service=',
  )
  fc.assert(
    fc.property(
      starts,
      hostileUrls(...HOSTS),
      fc.constantFrom(encodeURIComponent, String),
      (start, service, encode) => {
        const page = new URL(`https://app.example${start}${encode(service)}`).href
        expectTrusted(returnUrlOn(page), page)
      },
    ),
    settings,
  )
})

test('an ordinary return address survives the trip to the login page', () =>
  fc.assert(
    fc.asyncProperty(fc.constantFrom('', ...ORIGINS), ordinaryPaths, async (origin, path) => {
      const service = `${origin}/app${path}`
      expect(returnUrlOn(new URL(await loginUrlAfter({ service }), PAGE).href)).toBe(service)
    }),
    settings,
  ))
