/* global session */
import { describe, expect, it } from 'vitest'
import { useBrowser } from './support/use-browser.js'
import { eventually } from './support/waiting.js'

const openSite = useBrowser()

describe.each(['localStorage', 'indexedDb', 'cookie', 'encrypted'])('an idle tab on %s', (storage) => {
  it('hears of a sign-in, a profile, a refresh and a sign-out', async () => {
    const { mock, open } = openSite({ storage })
    const [idle, active] = [await open(), await open()]
    await active.signIn()
    await eventually(idle.status).toBe('signedIn')
    await active.run(() => session.setProfile({ roles: ['editor'] }))
    await eventually(idle.state).toMatchObject({ roles: ['editor'] })
    await active.run(() => session.refresh())
    await eventually(() => idle.events('refreshed')).toHaveLength(1)
    await active.signOut()
    await eventually(idle.status).toBe('signedOut')
    expect(await idle.events()).toEqual([
      { name: 'signedIn', remote: true },
      { name: 'refreshed', remote: true },
      { name: 'signedOut', why: 'signOut', remote: true },
    ])
    expect(mock.refreshes).toBe(1)
  })

  it('hears why the server ended the session, and is not sent to the login page', async () => {
    const { mock, signedInTabs } = openSite({ storage })
    const [idle, active] = await signedInTabs(2)
    mock.kick()
    expect(await active.call()).toBe('TOKEN_INVALID')
    await eventually(() => idle.events('signedOut')).toMatchObject([{ why: 'TOKEN_INVALID', remote: true }])
    expect(await active.events('loginRequired')).toHaveLength(1)
    expect(await idle.events('loginRequired')).toEqual([])
  })
})

it('brings a sign-in, a change of user and a sign-out to tabs that share only a refresh cookie', async () => {
  const { mock, open } = openSite({ cookie: 'refresh', storage: 'memory' })
  const [first, second] = [await open(), await open()]
  await first.signIn('admin')
  await eventually(second.status).toBe('signedIn')
  expect(await second.call()).toBe('admin')

  await first.signIn('viewer')
  await eventually(() => second.events('signedIn')).toHaveLength(2)
  expect(await second.call()).toBe('viewer')

  await second.signOut()
  await eventually(first.status).toBe('signedOut')
  expect([await first.call(), mock.reuses]).toEqual(['AUTH_INVALID', 0])
})
