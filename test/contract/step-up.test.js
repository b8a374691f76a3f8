// @vitest-environment happy-dom
import { expect, it, vi } from 'vitest'
import { advance, deferred, settle } from '../support/fake-time.js'
import { codes, contractOfCore, statuses, times } from './harness.js'

contractOfCore('a step-up', (createApp) => {
  async function prompted() {
    const dialog = deferred()
    const onStepUp = vi.fn(() => dialog.promise)
    const app = await createApp({
      onStepUp,
      server: { routes: { '/items/*': { stepUp: 'mfa' }, '/pay': { stepUp: 'pin' } } },
    })
    const requests = await app.burst(3)
    const close = (result) => (dialog.resolve(result), settle())
    return { app, dialog, onStepUp, requests, close }
  }

  it('is asked for once, while other requests flow, and replays those that needed it', async () => {
    const { app, onStepUp, requests, close } = await prompted()
    await advance(60_000)
    expect((await app.request()).value.status).toBe(200)
    await app.session.signIn(app.server.passStepUp('mfa'))
    await close(true)
    expect([statuses(requests), app.server.refreshes]).toEqual([times(3, 200), 0])
    expect(onStepUp.mock.calls).toEqual([[{ code: 'STEP_UP_REQUIRED', requirement: 'mfa' }]])
  })

  it('is asked for again only by another requirement, or a later request', async () => {
    const { app, onStepUp, close } = await prompted()
    const reply = app.server.hold('/items/late', 'reply')
    const late = app.start('/items/late')
    app.start('/pay')
    await settle()
    await close(false)
    reply.release()
    await settle()
    expect([late.error.code, onStepUp.mock.calls.map(([{ requirement }]) => requirement)]).toEqual([
      'STEP_UP_REQUIRED',
      ['mfa', 'pin'],
    ])
    await app.request('/items/again')
    expect(onStepUp).toHaveBeenCalledTimes(3)
  })

  it.each([
    ['is declined', (dialog) => dialog.resolve(false)],
    ['throws', (dialog) => dialog.reject(new Error('Closed'))],
  ])('that %s rejects those requests, and keeps the session', async (_, end) => {
    const { app, dialog, requests } = await prompted()
    end(dialog)
    await settle()
    expect([codes(requests), app.status(), app.received('/items/0').length]).toEqual([
      times(3, 'STEP_UP_REQUIRED'),
      'signedIn',
      1,
    ])
  })

  it('replays only once', async () => {
    const { app, onStepUp, requests, close } = await prompted()
    await close(true)
    expect([codes(requests), app.received('/items/0').length, onStepUp.mock.calls.length]).toEqual([
      times(3, 'STEP_UP_REQUIRED'),
      2,
      1,
    ])
  })

  it("does not outlast its user's sign-in", async () => {
    const { app, requests } = await prompted()
    await app.signIn('viewer')
    await settle()
    expect(codes(requests)).toEqual(times(3, 'SESSION_CHANGED'))
  })

  it('is not asked for by an optional request', async () => {
    const onStepUp = vi.fn()
    const app = await createApp({ onStepUp, server: { routes: { '/orders': { stepUp: 'mfa' } } } })
    expect((await app.request('/orders', { authMode: 'optional' })).error.code).toBe('STEP_UP_REQUIRED')
    expect(onStepUp).not.toHaveBeenCalled()
  })
})
