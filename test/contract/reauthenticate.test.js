// @vitest-environment happy-dom
import { expect, it, vi } from 'vitest'
import { advance, deferred, outcomeOf, settle } from '../support/fake-time.js'
import { codes, contract, contractOfCore, json, statuses, times } from './harness.js'

/** A dead session, three requests, and a hook that waits for `dialog`. */
async function prompted(createApp, { sameUser, ...options } = {}) {
  const dialog = deferred()
  const reauthenticate = Object.assign(
    vi.fn(() => dialog.promise),
    { sameUser },
  )
  const app = await createApp({ reauthenticate, ...options })
  app.server.revoke()
  const requests = await app.burst(3)
  const close = (result) => (dialog.resolve(result), settle())
  return { app, dialog, reauthenticate, requests, close }
}

const ranAs = (app) =>
  app.server.requests.filter(({ kind, outcome }) => kind === 'api' && outcome === 'ok').map(({ user }) => user)

contract('reauthenticate', [], (createApp) => {
  it.each(['admin', null])(
    'is called once, waits as long as it takes, and resumes the requests of %s',
    async (user) => {
      const { app, reauthenticate, close } = await prompted(createApp, { user, sameUser: true })
      await advance(300_000)
      await close(app.server.login('admin'))
      expect([ranAs(app), app.navigations, app.events('signedOut')]).toEqual([times(3, 'admin'), [], []])
      expect(reauthenticate).toHaveBeenCalledTimes(1)
    },
  )

  it('does not resume them as another user', async () => {
    const { app, requests, close } = await prompted(createApp)
    await close(app.server.login('viewer'))
    expect([codes(requests), ranAs(app), app.status()]).toEqual([times(3, 'SESSION_CHANGED'), [], 'signedIn'])
  })

  it('goes to the login page on null', async () => {
    const { app, reauthenticate, requests, close } = await prompted(createApp)
    await close(null)
    expect([codes(requests), app.status(), app.navigations.length]).toEqual([times(3, 'AUTH_INVALID'), 'signedOut', 1])
    expect(reauthenticate).toHaveBeenCalledTimes(1)
  })
})

contractOfCore('reauthenticate', (createApp) => {
  it.each([
    [true, times(3, undefined)],
    [false, times(3, 'SESSION_CHANGED')],
  ])('with no userId, heeds sameUser: %s', async (sameUser, expected) => {
    const { app, requests, close } = await prompted(createApp, {
      sameUser,
      server: { jwt: false },
      backend: { readGrant: (body) => ({ accessToken: body.access_token }) },
    })
    await close(app.server.login('admin'))
    expect([requests.every(({ settled }) => settled), codes(requests)]).toEqual([true, expected])
  })

  it('takes a signIn made inside the dialog as its result', async () => {
    const { app, requests, close } = await prompted(createApp)
    await app.signIn('admin')
    await close(null)
    expect([statuses(requests), app.status(), app.navigations]).toEqual([times(3, 200), 'signedIn', []])
  })

  it.each(['admin', null])('takes a throw as an outage for %s, and is asked again after a pause', async (user) => {
    const { app, dialog, reauthenticate, requests } = await prompted(createApp, { user })
    dialog.reject(new Error('No network'))
    await settle()
    expect(codes([...requests, await app.request()])).toEqual(times(4, 'REFRESH_FAILED'))
    expect([requests[0].error.message, app.navigations]).toEqual([expect.stringContaining('No network'), []])
    expect(reauthenticate).toHaveBeenCalledTimes(1)
    await advance(1000)
    reauthenticate.mockResolvedValue(app.server.login('admin'))
    expect([(await app.request()).value.status, app.server.refreshes]).toEqual([200, user ? 1 : 0])
  })

  it('limits the wait of requests that start while it runs', async () => {
    const { app, requests } = await prompted(createApp)
    expect((await app.request('/orders', {}, 10_000)).error).toMatchObject({
      code: 'REFRESH_FAILED',
      reason: 'timeout',
    })
    expect([app.received(), requests[0].settled]).toEqual([[], false])
  })

  it('keeps no optional request waiting on a dialog', async () => {
    const { app } = await prompted(createApp)
    await app.request('/orders', { authMode: 'optional' })
    expect(app.received().map(({ outcome }) => outcome)).toEqual(['missing'])
  })

  it.each(['admin', null])('is overtaken by a sign-out of %s, and not called after it', async (user) => {
    const { app, reauthenticate, requests, close } = await prompted(createApp, { user })
    await outcomeOf(app.session.signOut())
    await close(app.server.login('admin'))
    expect([codes(requests), app.status(), app.navigations]).toEqual([times(3, 'SESSION_CHANGED'), 'signedOut', []])
    expect((await app.request()).error.code).toBe('AUTH_INVALID')
    expect(reauthenticate).toHaveBeenCalledTimes(1)
  })

  it('is not called within thirty seconds of its success', async () => {
    const { app, reauthenticate, close } = await prompted(createApp)
    await close(app.server.login('admin'))
    await advance(29_999)
    app.server.revoke()
    expect([(await app.request()).error.code, reauthenticate.mock.calls.length]).toEqual(['AUTH_INVALID', 1])
    await advance(1)
    await app.request()
    expect(reauthenticate).toHaveBeenCalledTimes(2)
  })

  it('is not called after TOKEN_INVALID', async () => {
    const reauthenticate = vi.fn()
    const app = await createApp({ reauthenticate })
    app.answer('/kicked', () => json({ error: 'TOKEN_INVALID' }, 401))
    expect(codes([await app.request('/kicked'), await app.request()])).toEqual(['TOKEN_INVALID', 'AUTH_INVALID'])
    expect(reauthenticate).not.toHaveBeenCalled()
  })
})
