import { describe, expect } from 'vitest'
import { IN_CHROMIUM, playgroundTest } from './fixtures.js'

const outcomes = async (user) => (await user.requests()).map(({ outcome }) => outcome)

describe('the trouble buttons', IN_CHROMIUM, () => {
  const it = playgroundTest()
  const signedIn = async (visit, choices) => {
    const user = await visit({ choices })
    await user.signIn()
    return user
  }

  it.for([
    { dialect: 'oauth2', transport: 'axios' },
    { dialect: 'dualToken', transport: 'fetch' },
    { dialect: 'casGateway', transport: 'axios' },
    { dialect: 'yudao', transport: 'fetch' },
  ])(
    'serves 20 requests with one refresh, and a kick with one redirect to login: $dialect, $transport',
    async (choices, { visit }) => {
      const user = await signedIn(visit, choices)
      await user.press('Expire the token')
      expect(await user.play('Send 20 requests', 20)).toEqual({ refreshCalls: 1, succeeded: 20, failed: 0 })
      expect(await user.refreshes()).toEqual([{ steps: 'refreshing', outcome: 'ok' }])
      const steps = (await user.requests()).map((lane) => lane.steps)
      expect(steps).toEqual(Array(20).fill(expect.stringMatching(/^sent, refused, (queued, )?replayed$/)))
      expect(steps).toContain('sent, refused, queued, replayed')
      await user.sees('One refresh served them all: 20 refused')

      expect(await user.play('Get kicked', 8)).toMatchObject({ succeeded: 0, failed: 8 })
      await user.sees('made 1 redirect to the login page')
      await user.signIn()
      expect(user.address()).toBe('/orders')
    },
  )

  it.for([
    { dialect: 'slidingToken', transport: 'axios' },
    { dialect: 'saToken', transport: 'fetch' },
  ])(
    'says why there is no refresh, and ends an expired session once: $dialect, $transport',
    async (choices, { visit }) => {
      const user = await signedIn(visit, choices)
      await user.press('Slow the refresh')
      await user.sees('has no refresh call. Choose OAuth 2, Dual token, CAS gateway or yudao.')
      await user.press('Expire the token')
      expect(await user.play('Send 20 requests', 20)).toEqual({ refreshCalls: 0, succeeded: 0, failed: 20 })
      expect(await outcomes(user)).toEqual(Array(20).fill('AUTH_INVALID'))
      await user.sees('made 1 redirect to the login page')
      await user.isOn('Sign in')
    },
  )

  it.for(['local', 'encrypted'])(
    'keeps the session through a reload during the refresh: %s',
    async (storage, { visit }) => {
      const user = await signedIn(visit, { storage })
      await user.press('Reload during the refresh')
      await user.sees('The worker had kept that reply')
      await user.sees('Brass latch', user.app)
      // The next refresh would be refused if this page held the spent token.
      await user.press('Expire the token')
      expect(await user.play('Send 20 requests', 20)).toEqual({ refreshCalls: 1, succeeded: 20, failed: 0 })
    },
  )

  it('holds latecomers back during a slow refresh', async ({ visit }) => {
    const user = await signedIn(visit)
    expect(await user.play('Slow the refresh', 8)).toEqual({ refreshCalls: 1, succeeded: 8, failed: 0 })
    expect((await user.requests()).at(-1).steps).toMatch(/queued/)
  })

  it('keeps the session through a broken refresh, and recovers', async ({ visit }) => {
    const user = await signedIn(visit)
    expect(await user.play('Break the refresh', 8)).toEqual({ refreshCalls: 3, succeeded: 0, failed: 8 })
    expect(await outcomes(user)).toEqual(Array(8).fill('REFRESH_FAILED'))
    expect(await user.refreshes()).toEqual([{ steps: 'refreshing', outcome: 'failed' }])
    await user.sees('the session is kept')
    // The session pauses for a second after an outage. A burst that straddled its end would fail only in part.
    await user.page.waitForTimeout(1000)
    await expect
      .poll(() => user.play('Send 20 requests', 20), { timeout: 60_000 })
      .toEqual({ refreshCalls: 1, succeeded: 20, failed: 0 })
  })

  it('does not reload later, when there was no refresh to reload during', async ({ visit }) => {
    const user = await signedIn(visit)
    // With the clock stopped, the session's pause after the outage lasts until the test ends it.
    // It stops ahead of the worker's clock, as the worker drops a call that looks old.
    const setClock = (now) => user.page.evaluate((fixed) => void (Date.now = () => fixed), now)
    const stoppedAt = Date.now() + 60_000
    await setClock(stoppedAt)
    let loads = 0
    user.page.on('load', () => loads++)
    await user.play('Break the refresh', 8)
    expect(await user.play('Reload during the refresh', 8)).toEqual({ refreshCalls: 0, succeeded: 0, failed: 8 })
    await setClock(stoppedAt + 30_000)
    expect(await user.play('Send 20 requests', 20)).toEqual({ refreshCalls: 1, succeeded: 20, failed: 0 })
    expect(loads).toBe(0)
  })

  it.for([
    ['Break the refresh', 'a reload'],
    ['Slow the refresh', 'a reload'],
    ['Slow the refresh', 'another server'],
    ['Slow the refresh', 'a sign-out'],
  ])('leaves no fault in the mock when "%s" is cut short by %s', async ([story, cut], { visit }) => {
    const user = await signedIn(visit)
    const faults = () =>
      user.page.evaluate(() => Object.keys(localStorage).filter((key) => /:(fail|delay):refresh$/.test(key)))
    // No request is ever answered, so the story cannot use its fault up, or end by itself.
    await user.page.evaluate(() => void (window.fetch = () => new Promise(() => {})))
    await user.press(story)
    expect(await faults()).toHaveLength(1)
    if (cut === 'a reload') await user.page.reload()
    if (cut === 'another server') await user.choose({ dialect: 'yudao' })
    if (cut === 'a sign-out') await user.press('Sign out')
    expect(await faults()).toEqual([])
  })

  it('tells a second factor from an expired token', async ({ visit }) => {
    const user = await signedIn(visit)
    await user.press('Expire the token')
    await user.press('Need a second factor')
    await user.sees('3 succeeded')
    await user.page.getByLabel('One-time code').fill('123456')
    await user.press('Confirm')
    expect(await user.totals(6)).toEqual({ refreshCalls: 1, succeeded: 6, failed: 0 })
    expect(await user.timeline.getByRole('status').textContent()).toMatch(
      /^One refresh served them all: 6 refused .* 3 requests needed a second factor/,
    )
  })

  it('stays signed in while offline, through a reload too', async ({ visit }) => {
    const user = await signedIn(visit, { transport: 'fetch' })
    expect(await user.play('Go offline', 8)).toEqual({ refreshCalls: 0, succeeded: 0, failed: 8 })
    await user.page.reload()
    await user.sees('The server cannot be reached.', user.app)
    await user.press('Get kicked')
    await user.sees('Go back online first.')
    expect(await user.play('Go back online', 8)).toMatchObject({ succeeded: 8, failed: 0 })
    await user.press('Reload')
    await user.sees('Brass latch')
  })

  it.for(['oauth2', 'saToken'])('asks once for a second factor, and survives a 403: %s', async (dialect, { visit }) => {
    const user = await signedIn(visit, { dialect })
    const code = user.page.getByLabel('One-time code')
    await user.press('Need a second factor')
    await code.fill('000000')
    await user.press('Confirm')
    await user.sees('That code is wrong.')
    await user.sees('3 succeeded')
    await code.fill('123456')
    await user.press('Confirm')
    expect(await user.totals(6)).toMatchObject({ succeeded: 6, failed: 0 })
    await user.sees('3 requests needed a second factor')

    await user.press('Need a second factor')
    await code.waitFor()
    await code.press('Escape')
    expect(await user.totals(6)).toMatchObject({ succeeded: 3, failed: 3 })
    expect((await outcomes(user)).slice(0, 3)).toEqual(Array(3).fill('STEP_UP_REQUIRED'))

    expect(await user.play('Lack a permission', 6)).toEqual({ refreshCalls: 0, succeeded: 3, failed: 3 })
    expect(await outcomes(user)).toEqual(['forbidden', 'forbidden', 'forbidden', 'ok', 'ok', 'ok'])
    expect(user.address()).toBe('/orders')
  })

  it('says what a button is waiting for', async ({ visit }) => {
    const user = await visit({ choices: { dialect: 'dualToken', storage: 'memory' } })
    await user.press('Send 20 requests')
    await user.sees('Sign in to the app first.')
    await user.press('Need a second factor')
    await user.sees('A Dual token server has no second factor. Choose OAuth 2 or Sa-Token.')
    await user.press('Race the tabs')
    await user.sees('Memory belongs to one tab')
    expect(await user.requests()).toEqual([])
  })

  it('counts down to expiry, and then refreshes before sending', async ({ visit }) => {
    const user = await signedIn(visit)
    const signedInAt = Date.now()
    const setClock = (now) => user.page.evaluate((fixed) => void (Date.now = () => fixed), now)
    await setClock(signedInAt + 60_000)
    await user.sees(/Token expires in (0:\d\d|1:00)/)
    await setClock(signedInAt + 121_000)
    await user.sees('Expired: the next request refreshes')
    expect(await user.play('Send 20 requests', 20)).toEqual({ refreshCalls: 1, succeeded: 20, failed: 0 })
    expect((await user.requests()).map(({ steps }) => steps)).toEqual(Array(20).fill('queued, sent'))
    await user.sees('Token expires in 2:00')
  })
})
