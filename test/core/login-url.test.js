import { expect, it, vi } from 'vitest'
import { settle } from '../support/fake-time.js'
import { GRANT, open } from '../support/sessions.js'

const APP = 'http://localhost:3000'

function at(page, options) {
  const app = open(options)
  app.platform.page = page.startsWith('/') ? APP + page : page
  return app
}

it.each([
  ['/login', '/login?next=%2Fa%3Fb%3D%2525%23c'],
  ['/login?app=shop', '/login?app=shop&next=%2Fa%3Fb%3D%2525%23c'],
  ['/login#form', '/login?next=%2Fa%3Fb%3D%2525%23c#form'],
  ['#/login', '#/login?next=%2Fa%3Fb%3D%2525%23c'],
  ['/?v=2#!/login', '/?v=2#!/login?next=%2Fa%3Fb%3D%2525%23c'],
  ['https://sso.test/#/login?app=shop', 'https://sso.test/#/login?app=shop&next=%2Fa%3Fb%3D%2525%23c'],
])('puts the return address into %s, encoded once, and reads it back', (loginUrl, expected) => {
  const { session, platform } = at('/home', { loginUrl, serviceParam: 'next' })
  session.requireLogin('/a?b=%25#c')
  expect(platform.navigations).toEqual([expected])
  platform.page = new URL(expected, platform.page).href
  expect(session.getReturnUrl()).toBe('/a?b=%25#c')
})

it.each([
  ['/login', '/login/?service=x', true],
  ['/login', '/login-help', false],
  ['/login#form', '/login', true],
  ['#/login', '/shop#/login?service=x', true],
  ['/#/login', '/#/orders', false],
  ['/index.php?r=login', '/index.php?r=orders', false],
  ['/index.php?r=login', '/index.php?a=1&r=login', true],
  ['https://sso.test/login', '/login', false],
])('with loginUrl %s, takes %s for the login page: %s', (loginUrl, page, expected) => {
  const { session, platform } = at(page, { loginUrl })
  session.requireLogin()
  expect(platform.navigations.length === 0).toBe(expected)
})

it.each([
  [`?service=${APP}/a`, `${APP}/a`],
  ['?service=https://api.test/v1/site', 'https://api.test/v1/site'],
  ['?service=https://shop.test/a', 'https://shop.test/a'],
  ['?service=/a?service=/b', '/a?service=/b'],
  ['?service=/page#/login?service=/route', '/route'],
  ...[
    '',
    '?service=',
    '?xservice=/a',
    '?service=%E0%A4',
    '?service=/login',
    '?service=https://evil.test',
    '?service=//evil.test',
    '?service=/%5Cevil.test',
    '?service=%20//evil.test',
    '?service=javascript:alert(1)',
  ].map((query) => [query, '/']),
])('reads %s as %s', (query, expected) => {
  expect(at(`/login${query}`, { trustedOrigins: ['https://shop.test'] }).session.getReturnUrl()).toBe(expected)
})

it('gives the fallback it was given', () => {
  expect(at('/login').session.getReturnUrl('/home')).toBe('/home')
})

it('navigates nowhere without a login URL, until the server names one', async () => {
  const classify = vi.fn().mockReturnValueOnce({ code: 'AUTH_INVALID' }).mockReturnValueOnce({ code: 'AUTH_INVALID' })
  classify.mockReturnValue({ code: 'AUTH_INVALID', loginUrl: '/cas?service=x' })
  const app = at('/home', { loginUrl: undefined, backend: { classify } })
  for (let tries = 0; tries < 4; tries++) await app.request(() => 401).catch(() => {})
  expect([app.platform.navigations, app.events('loginRequired').length]).toEqual([['/cas?service=x'], 2])
})

it('goes again after a router has been to the login page and left it', async () => {
  const onLoginRequired = vi.fn(async ({ url }) => (app.platform.page = APP + url))
  const app = at('/home', { onLoginRequired })
  app.session.requireLogin()
  await settle()
  app.platform.page = `${APP}/orders`
  app.session.requireLogin()
  expect(onLoginRequired).toHaveBeenCalledTimes(2)
})

it.each([
  [false, 2],
  [true, 1],
])('tries a failed navigation again in front, unless somebody signed in: %s', async (signsIn, trips) => {
  const onLoginRequired = vi.fn().mockRejectedValueOnce(new Error('In the background'))
  const { session, platform } = at('/home', { onLoginRequired })
  session.requireLogin()
  await settle()
  if (signsIn) await session.signIn(GRANT)
  for (const wakeUp of ['online', 'visible', 'visible']) platform.wake(wakeUp)
  expect([onLoginRequired.mock.calls.length, platform.reported[0].message]).toEqual([trips, 'In the background'])
})
