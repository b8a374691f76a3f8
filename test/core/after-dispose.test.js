// A session that has been disposed of no longer hears of other tabs, but a reply may still come to it.
import { describe, expect, it } from 'vitest'
import { deferred, settle, track } from '../support/fake-time.js'
import { GRANT, grantOf } from '../support/sessions.js'
import { createTabs } from './tabs.js'

it('tells the other tabs of a late refresh', async () => {
  const answer = deferred()
  const { openTab, deliver, members } = createTabs({ backend: { refresh: () => answer.promise } })
  const [one, two] = [openTab(), openTab()]
  await one.session.signIn(GRANT)
  track(one.session.refresh())
  await settle()
  deliver()
  one.session.dispose()
  answer.resolve({ accessToken: 'access-2', refreshToken: 'refresh-2' })
  await settle()
  deliver()
  expect([two.events('refreshed'), members.size]).toEqual([[{ remote: true }], 1])
})

describe("an open dialog, after another tab's sign-in", () => {
  async function answerLate(reply) {
    const dialog = deferred()
    const { openTab, deliver } = createTabs({ backend: {}, reauthenticate: () => dialog.promise })
    const [one, two] = [openTab(), openTab()]
    await one.session.signIn(grantOf('alice'))
    deliver()
    track(one.request(() => ({ status: 401, body: { error: 'AUTH_INVALID' } })))
    await settle()
    one.session.dispose()
    await two.session.signIn(grantOf('bob'))
    dialog.resolve(reply)
    await settle()
    const stored = two.stored().accessToken
    deliver()
    return { stored, sent: await two.session.getToken() }
  }

  it('makes a new sign-in if the user logs in', async () => {
    const login = { ...grantOf('alice'), accessToken: 'alice-2' }
    expect(await answerLate(login)).toEqual({ stored: 'alice-2', sent: 'alice-2' })
  })

  it('leaves the stored session if the user cancels', async () => {
    expect(await answerLate(null)).toEqual({ stored: 'token-bob', sent: 'token-bob' })
  })
})
