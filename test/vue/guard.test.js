// @vitest-environment happy-dom
import { createRouteRules } from 'tokenlatch/access'
import { followUrl, guardRoutes } from 'tokenlatch/vue'
import { describe, expect, it } from 'vitest'
import { ADMIN, loadingSessionOf, sessionOf, VIEWER } from '../support/binding-sessions.js'
import { deferred } from '../support/fake-time.js'
import { guardedRouter } from './mount.js'

const PATHS = { loginPath: '/login', forbiddenPath: '/403' }

describe('guardRoutes', () => {
  it('waits for the stored session, and never shows the login page to its user', async () => {
    const { session, load } = await loadingSessionOf(ADMIN)
    const { visited, started } = guardedRouter(session, PATHS, '/admin/users')
    await new Promise((resolve) => setTimeout(resolve))
    expect(visited).toEqual([])
    await load()
    await started
    expect(visited).toEqual(['/admin/users'])
  })

  it.each([
    ['/', 'service', '/orders/7?q=a%26b+c&next=/x?y=%2525#row'],
    ['/app/', 'next', '/app/orders/%E4%B8%AD?page=2'],
  ])('takes a deep link under %s through login and back', async (base, serviceParam, link) => {
    const { session, navigate } = await sessionOf(undefined, { serviceParam, loginUrl: `${base}login` })
    const { router, visited, started } = guardedRouter(session, { ...PATHS, serviceParam }, link, base)
    await started
    await router.isReady()
    expect([visited, session.getReturnUrl()]).toEqual([['/login'], link])
    await session.signIn(VIEWER)
    await followUrl(router, session.getReturnUrl())
    expect(location.href).toBe(location.origin + link)
    expect(navigate).not.toHaveBeenCalled()
  })

  it('sends a guest to login every time, with the latest address', async () => {
    const { session } = await sessionOf()
    const { router, visited, started } = guardedRouter(session, PATHS)
    await started
    for (const path of ['/orders/1', '/about', '/orders/2', '/ORDERS/3/']) await router.push(path)
    expect([visited, session.getReturnUrl()]).toEqual([['/', '/login', '/about', '/login', '/login'], '/ORDERS/3/'])
  })

  it.each([
    [PATHS, '/403'],
    [{ loginPath: '/login' }, '/'],
  ])("applies a parent's need to its child, given %j", async (options, path) => {
    const { session } = await sessionOf(VIEWER)
    const { visited, started } = guardedRouter(session, options, '/admin/users')
    await started
    expect(visited).toEqual([path])
  })

  it('applies rules, and does not loop when they cover its own pages', async () => {
    const { session } = await sessionOf()
    const rules = createRouteRules({ rules: [{ match: '/**', need: 'nobody.has' }] })
    const { router, visited, started } = guardedRouter(session, { ...PATHS, rules }, '/About/')
    await started
    await session.signIn(ADMIN)
    await router.push('/about')
    expect(visited).toEqual(['/login', '/403'])
  })

  it('cancels a forbidden navigation if the home page is forbidden too', async () => {
    const { session } = await sessionOf(VIEWER)
    const rules = createRouteRules({ rules: [{ match: '/', need: 'nobody.has' }] })
    const { router, visited, started } = guardedRouter(session, { rules }, '/about')
    await started
    await expect(followUrl(router, '/admin')).rejects.toMatchObject({ type: 4 })
    expect(visited).toEqual(['/about'])
  })

  it('leaves a login page outside the router to the session', async () => {
    const { session, navigate } = await sessionOf(undefined, { loginUrl: 'http://sso.test/login' })
    const { router, visited, started } = guardedRouter(session, {}, '/app/', '/app/')
    await started
    await router.push('/orders/7?a=1')
    const service = encodeURIComponent(`${location.origin}/app/orders/7?a=1`)
    expect([visited, navigate.mock.calls]).toEqual([['/'], [[`http://sso.test/login?service=${service}`]]])
  })

  it('reaches the login route again and again through onLoginRequired', async () => {
    const { session } = await sessionOf(undefined, { onLoginRequired: ({ url }) => followUrl(router, url) })
    const { router, visited, started } = guardedRouter(session)
    await started
    for (const path of ['/orders/1', '/orders/2']) {
      await router.push(path)
      await expect.poll(() => session.getReturnUrl(), { timeout: 10_000 }).toBe(location.origin + path)
      await router.push('/about')
    }
    expect(visited).toEqual(['/', '/login', '/about', '/login', '/about'])
  })

  it('gets the router ready when its first navigation leads to onLoginRequired', async () => {
    const { session } = await sessionOf(undefined, { onLoginRequired: ({ url }) => followUrl(router, url) })
    const { router, visited, started } = guardedRouter(session, {}, '/orders/7')
    await Promise.all([router.isReady(), started])
    expect([visited, session.getReturnUrl()]).toEqual([['/login'], `${location.origin}/orders/7`])
  })

  it('cancels a first navigation that leads to a page load', async () => {
    const { session, navigate } = await sessionOf()
    const { visited, started } = guardedRouter(session, {}, '/orders/7')
    expect([(await started).type, visited, navigate.mock.calls.length]).toEqual([4, [], 1])
  })

  it.each([
    ['a guest', undefined, (reply) => reply.resolve(ADMIN), '/admin'],
    ['another user', VIEWER, (reply) => reply.resolve(ADMIN), '/admin'],
    ['a guest whose exchange fails', undefined, (reply) => reply.reject(new Error('Bad code')), '/login'],
  ])('waits for a sign-in that is under way, for %s', async (_, grant, settleReply, path) => {
    const { session } = await sessionOf(grant)
    const reply = deferred()
    session.signIn(reply.promise).catch(() => {})
    const { visited, started } = guardedRouter(session, PATHS, '/admin')
    await new Promise((resolve) => setTimeout(resolve))
    expect(visited).toEqual([])
    settleReply(reply)
    await started
    expect(visited).toEqual([path])
  })

  it('does not let a navigation that was overtaken while it waited redirect the newer one', async () => {
    const { session, load } = await loadingSessionOf()
    const { router, visited } = guardedRouter(session, PATHS, '/admin')
    const ready = router.isReady()
    await new Promise((resolve) => setTimeout(resolve))
    await Promise.all([router.push('/about'), new Promise((resolve) => setTimeout(resolve)).then(load), ready])
    await new Promise((resolve) => setTimeout(resolve))
    expect(visited).toEqual(['/about'])
  })

  it('names the fix for misuse', async () => {
    const { session } = await sessionOf()
    const { router } = guardedRouter(session)
    expect(() => guardRoutes(session, router)).toThrow('createRouter()')
    expect(() => guardRoutes({ beforeEach() {}, onReady() {} }, session)).toThrow('needs vue-router 4')
    expect(() => guardRoutes(router)).toThrow('createSession()')
    expect(() => guardRoutes(router, session, { loginUrl: '/login' })).toThrow('has no "loginUrl"')
    expect(() => guardRoutes(router, session, { loginPath: '/#/login' })).toThrow('"loginPath" must be')
    expect(() => guardRoutes(router, session, { rules: [] })).toThrow('createRouteRules()')
    expect(() => guardRoutes(router, session, { prepare: Promise.resolve() })).toThrow('"prepare" must be a function')
    await expect(followUrl(router)).rejects.toThrow('loginUrl')
    await expect(followUrl(router, 'javascript:void 0')).rejects.toThrow('http(s)')
  })
})
