import { createSession } from 'tokenlatch'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { settle } from '../support/fake-time.js'
import { API, countingBackend, GRANT, open } from '../support/sessions.js'
import { createTabs } from './tabs.js'

const APP = 'http://localhost:3000'

const onPage = (page) => Object.assign(fakePlatform(), { page: APP + page })
/** As in uni-app: pages have paths, and nothing to resolve a request against. */
const withNoOrigin = () => Object.assign(fakePlatform(), { page: '/pages/index/index', baseUrl: undefined })
const onServer = () => ({ storage: countingStorage() })
const messagesOf = ({ platform }) => platform.reported.map(({ message }) => message)

async function getsToken(app, url) {
  await app.session.signIn(GRANT)
  await app.request(undefined, { url })
  return 'Authorization' in app.attempts.pop().headers
}

describe('apiUrl', () => {
  it.each([
    ['', '', '/users'],
    ['  ', '', '/users'],
    ['api', `${APP}/admin/api`, '/admin/api/users'],
    ['./api/', `${APP}/admin/api`, '/admin/api/users'],
    ['../api', `${APP}/api`, '/api/users'],
    ['api.php', `${APP}/admin/api.php`, '/admin/api.php/users'],
    [' /api\n', '/api', '/api/users'],
    [[` ${API} `, 'files'], API, '/admin/files/1'],
  ])('reads %j as %j, once', async (apiUrl, expected, url) => {
    const app = open({ apiUrl, platform: onPage('/admin/index.html?a=1#/home') })
    app.platform.page = `${APP}/elsewhere/deep/page`
    expect([app.session.apiUrl, await getsToken(app, url)]).toEqual([expected, true])
    expect(await getsToken(app, 'https://other.test/admin/api/users')).toBe(false)
  })

  it.each([null, 'undefined/api', 'localhost/api', 'localhost:80', '10.0.0.1:80/api', 'http//a', 'my api', 'api?v=1'])(
    'does not take %j for a path',
    (apiUrl) => expect(() => open({ apiUrl })).toThrow('apiUrl must be like'),
  )

  it('is under the root on a server, and an error where pages have no URL', () => {
    expect(open({ apiUrl: './api', platform: onServer() }).session.apiUrl).toBe('/api')
    expect(() => open({ apiUrl: 'api', platform: withNoOrigin() })).toThrow('no page to resolve it against')
  })
})

describe('loginUrl', () => {
  it.each([
    ['login', '/admin/login'],
    ['login.html', '/admin/login.html'],
    ['../login', '/login'],
    [' /login ', '/login'],
    [() => 'login', '/admin/login'],
  ])('reads %s as %s, once', (loginUrl, expected) => {
    const { session, platform } = open({ loginUrl, platform: onPage('/admin/') })
    platform.page = `${APP}/admin/users/1`
    session.requireLogin('/a')
    expect(platform.navigations).toEqual([`${expected}?service=%2Fa`])
  })

  it('keeps the origin of a <base> that names another', () => {
    const platform = Object.assign(onPage('/'), { baseUrl: () => 'https://cdn.test/app/' })
    open({ loginUrl: 'login', platform }).session.requireLogin('/a')
    expect(platform.navigations).toEqual(['https://cdn.test/app/login?service=%2Fa'])
  })

  it('is under the root where there is no page to go by', () => {
    const { session, platform } = open({ loginUrl: 'pages/login/login', platform: withNoOrigin() })
    session.requireLogin('/a')
    const server = open({ loginUrl: 'login', platform: onServer() })
    server.session.requireLogin()
    expect(platform.navigations).toEqual(['/pages/login/login?service=%2Fa'])
    expect(server.events('loginRequired')[0].url).toBe('/login')
  })

  it('asks a function each time, and not before it is needed', () => {
    const loginUrl = vi.fn(() => `/${platform.page.split('/')[3]}/login`)
    const { session, platform } = open({ loginUrl, platform: onPage('/fr/login?service=/fr/login') })
    expect(loginUrl).not.toHaveBeenCalled()
    session.requireLogin()
    expect([platform.navigations, session.getReturnUrl()]).toEqual([[], '/'])
    platform.page = `${APP}/de/orders`
    session.requireLogin('/a')
    expect(platform.navigations).toEqual(['/de/login?service=%2Fa'])
  })

  it.each([
    [() => JSON.parse('{'), 'JSON'],
    [() => undefined, 'loginUrl must be'],
    [async () => '/login', 'loginUrl must be'],
    [() => 'javascript:alert(1)', 'loginUrl must be'],
  ])('reports a function that fails, and still ends the session (%#)', async (loginUrl, message) => {
    const app = open({ loginUrl })
    await app.session.signIn(GRANT)
    await expect(app.request(() => 401)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    expect([app.status(), app.platform.navigations]).toEqual(['signedOut', []])
    expect(messagesOf(app)[0]).toContain(message)
  })
})

describe("a pattern that repeats apiUrl's path", () => {
  it.each([
    ['/api', '/api/auth/login', '/api/auth/login', false],
    ['/api', '/api/auth/login', '/api/api/auth/login', false],
    ['/api', '/api/auth/login', '/api/users', true],
    ['/api', '/apiary/login', '/api/ary/login', true],
    ['/api', '/*/login', '/api/login', true],
    ['/api/', ' /api/auth/** ', '/api/auth/code', false],
    ['//api.test/v1', '/v1/login', 'http://api.test/v1/login', false],
    [API, '/v1/login', `${API}/login`, false],
    ['api', '/api/login', '/admin/api/login', false],
    ['api', '/admin/api/login', '/admin/api/login', false],
  ])('with apiUrl %s and %s, %s gets the token: %s', async (apiUrl, pattern, url, expected) => {
    const app = open({ apiUrl, publicPaths: [pattern], platform: onPage('/admin/') })
    expect([await getsToken(app, url), messagesOf(app)]).toEqual([expected, []])
  })

  it('counts in optionalPaths too', async () => {
    const app = open({ apiUrl: '/api', optionalPaths: ['/api/news'] })
    expect([await app.request(() => 401, { url: '/api/news' }), app.platform.navigations]).toEqual([401, []])
  })

  it('keeps its meaning, and says so, where it would make every route public', async () => {
    const app = open({ apiUrl: '/api', publicPaths: ['/api/**'] })
    expect([await getsToken(app, '/api/users'), await getsToken(app, '/api/api/users')]).toEqual([true, false])
    expect(messagesOf(app)).toEqual([expect.stringContaining("'/api/**' in publicPaths is matched under apiUrl")])
  })
})

describe('two apps on one origin', () => {
  const WARNING = [expect.stringMatching(/made for https:\/\/api.test\/v1\/.*storageKey/)]

  it.each([
    [{ apiUrl: '/shop' }, WARNING],
    [{ apiUrl: '/shop', storageKey: 'tokenlatch' }, []],
    [{ apiUrl: ['/shop', API] }, []],
    [{ apiUrl: 'https://API.test:443/v1/' }, []],
  ])('share the sign-in, and the one with %j warns: %#', async (options, warnings) => {
    const { openTab, deliver } = createTabs({ backend: countingBackend() })
    const [first, early] = [openTab(), openTab(options)]
    await first.session.signIn(GRANT)
    deliver()
    const late = openTab(options)
    await late.session.refresh()
    deliver()
    expect([early.status(), late.status()]).toEqual(['signedIn', 'signedIn'])
    expect([first, early, late].map(messagesOf)).toEqual([[], warnings, warnings])
  })

  it('opens a record that names no API without a word', () => {
    const platform = fakePlatform()
    platform.storage.setItem('tokenlatch', JSON.stringify({ v: 1, id: '1-a', gen: 1, ...GRANT }))
    expect([open({ platform }).status(), platform.reported]).toEqual(['signedIn', []])
  })
})

it.each([
  ['nobody listens', () => {}, 1],
  ['the listener has left', (session) => session.on('storageError', () => {})(), 1],
  ['somebody listens', (session) => session.on('storageError', () => {}), 0],
])('logs a failing storage once unless it is heard: %s', async (_, listen, count) => {
  const platform = open().platform
  platform.storage.broken = { read: true, write: true }
  const session = createSession({ platform, apiUrl: API })
  onTestFinished(session.dispose)
  listen(session)
  await session.signIn(GRANT)
  await settle()
  expect(messagesOf({ platform })).toEqual(
    Array(count).fill(expect.stringContaining('read storage (Storage is blocked)')),
  )
})
