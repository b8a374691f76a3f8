import { describe, expect } from 'vitest'
import { IN_CHROMIUM, playgroundTest } from './fixtures.js'
import { userOf } from './user.js'

async function openTab(user) {
  const [page] = await Promise.all([user.page.context().waitForEvent('page'), user.press('Open another tab')])
  return userOf(page)
}

async function hardReload({ page }) {
  const devtools = await page.context().newCDPSession(page)
  await Promise.all([page.waitForEvent('load'), devtools.send('Page.reload', { ignoreCache: true })])
}

describe('two tabs', IN_CHROMIUM, () => {
  const it = playgroundTest()

  it.for(['local', 'cookie', 'indexedDb', 'encrypted'])(
    'share a session and one refresh: %s',
    async (storage, { visit }) => {
      const first = await visit({ choices: { storage } })
      const second = await openTab(first)
      await second.isOn('Sign in')
      await first.signIn()
      await second.sees('Brass latch')
      await hardReload(first)
      await first.sees('Brass latch')
      const isReadable = await first.page.evaluate(() =>
        Object.values(localStorage).some((text) => text.includes('accessToken')),
      )
      expect(isReadable).toBe(storage === 'local')

      const totals = await Promise.all([first.play('Race the tabs', 8), second.totals(8)])
      expect(totals.map(({ succeeded }) => succeeded)).toEqual([8, 8])
      expect(totals.map(({ refreshCalls }) => refreshCalls).sort()).toEqual([0, 1])

      await second.press('Sign out')
      await first.isOn('Sign in')
    },
  )

  it('share the choices, but not a session in sessionStorage', async ({ visit }) => {
    const first = await visit({ choices: { storage: 'session' } })
    await first.signIn()
    await hardReload(first)
    await first.sees('Brass latch')
    const second = await openTab(first)
    await first.sees('the new tab starts signed out')
    await second.isOn('Sign in')
    await second.choose({ dialect: 'yudao' })
    await first.sees('yudao({ tenantId: 1 })')
  })

  it('warn a user who walks away, hear input in either, and sign out together', async ({ visit }) => {
    const first = await visit()
    await first.signIn()
    const second = await openTab(first)
    await second.sees('Brass latch')
    await first.press('Walk away')
    await Promise.all([first.sees('Still there?'), second.sees('Still there?')])
    await second.page.keyboard.press('Shift')
    await first.page.getByText('Still there?').waitFor({ state: 'hidden' })
    await first.sees('Brass latch')
    for (const user of [first, second]) {
      await user.sees('You were away')
      await user.isOn('Sign in')
    }
    await first.signIn()
    await first.button('Walk away').waitFor()
    expect(await first.page.getByText('You were away').count()).toBe(0)
  })

  it('cannot race once the other has closed', async ({ visit }) => {
    const first = await visit()
    await first.signIn()
    const second = await openTab(first)
    const race = first.button('Race the tabs')
    await race.and(first.page.locator(':not([title])')).waitFor()
    await second.page.close({ runBeforeUnload: true })
    await race.and(first.page.getByTitle('Open another tab first.')).click()
    await first.sees('Open another tab first.')
  })
})
