// What ends the pause after a failed refresh, and how the tries within one refresh are spaced.
import { expect, it, vi } from 'vitest'
import { advance, outcomeOf, track } from '../support/fake-time.js'
import { GRANT, open, refuseFirst } from '../support/sessions.js'

const offline = () => Promise.reject(new Error('offline'))

/** Its refresh has just failed for the third time, so the pause is 4 s long. */
async function paused() {
  const refresh = vi.fn(offline)
  const app = open({ backend: { refresh } })
  await app.session.signIn(GRANT)
  for (const waitMs of [1000, 2000, 0]) {
    const failure = new Promise((resolve) => app.session.on('refreshFailed', resolve))
    const refreshing = track(failure)
    track(app.request(refuseFirst))
    while (!refreshing.settled) await advance(50)
    await advance(waitMs)
  }
  refresh.mockReset().mockResolvedValue({ accessToken: 'access-3' })
  return app
}

it('ends with a new token', async () => {
  const app = await paused()
  await app.session.setTokens({ accessToken: 'access-2' })
  const refuseSecond = ({ Authorization }) => (Authorization === 'Bearer access-2' ? 401 : 200)
  expect(await outcomeOf(app.request(refuseSecond))).toMatchObject({ value: 200 })
})

it('goes on through a new profile', async () => {
  const app = await paused()
  await app.session.setProfile({ roles: ['admin'] })
  expect((await outcomeOf(app.request(refuseFirst))).error.code).toBe('REFRESH_FAILED')
})

it('waits twice as long before the third try as before the second', async () => {
  const random = vi.spyOn(Math, 'random').mockReturnValue(0.5)
  const times = []
  const app = open({ backend: { refresh: () => (times.push(Date.now()), offline()) } })
  await app.session.signIn(GRANT)
  await outcomeOf(app.session.refresh(), 5000).finally(() => random.mockRestore())
  expect(times.map((time) => time - times[0])).toEqual([0, 250, 750])
})

it.each(['ACCESS_TOKEN_EXPIRED', 'FORBIDDEN', 'STEP_UP_REQUIRED'])(
  'does not pause, but ends the session, if the refresh gives the verdict %s',
  async (code) => {
    const app = open({ backend: { refresh: () => ({ code }) } })
    await app.session.signIn(GRANT)
    const { error } = await outcomeOf(app.request(refuseFirst))
    expect([error.code, app.status(), app.platform.reported]).toEqual(['AUTH_INVALID', 'signedOut', []])
  },
)
