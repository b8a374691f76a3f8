import { describe, expect } from 'vitest'
import { IN_CHROMIUM, playgroundTest } from './fixtures.js'

const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement)

async function tabTo(locator) {
  await locator.waitFor()
  for (let presses = 0; !(await hasFocus(locator)); presses++) {
    expect(presses, 'presses of Tab').toBeLessThan(15)
    await locator.page().keyboard.press('Tab')
  }
}

describe('without a mouse or a wide screen', IN_CHROMIUM, () => {
  const it = playgroundTest()

  it('works by keyboard alone', async ({ visit }) => {
    const user = await visit()
    const { keyboard } = user.page
    const transport = user.page.getByLabel('Transport')
    await tabTo(transport)
    await keyboard.type('f')
    await user.sees('createFetch(session)')
    expect(await hasFocus(transport)).toBe(true)

    await tabTo(user.page.getByLabel('Password'))
    await keyboard.press('Enter')
    await user.sees('Brass latch')
    await keyboard.press('Tab')
    expect(await hasFocus(user.button('Delete Brass latch'))).toBe(true)

    await tabTo(user.button('Expire the token'))
    for (const key of ['Enter', 'Tab', 'Space']) await keyboard.press(key)
    expect(await user.totals(20)).toEqual({ refreshCalls: 1, succeeded: 20, failed: 0 })

    await tabTo(user.button('Need a second factor'))
    await keyboard.press('Enter')
    await user.sees('Confirm the payments')
    await keyboard.type('123456\n')
    expect(await user.totals(6)).toMatchObject({ succeeded: 6 })
    expect(await hasFocus(user.button('Need a second factor'))).toBe(true)
  })

  it('fits a phone, and brings the timeline into view', async ({ visit }) => {
    const user = await visit({ viewport: { width: 320, height: 640 }, hasTouch: true })
    const overflow = () =>
      user.page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth)
    await user.isOn('Sign in')
    expect(await overflow()).toBe(0)
    await user.signIn()
    await user.play('Get kicked', 8)
    expect(await overflow()).toBe(0)
    const { y, height } = await user.timeline.boundingBox()
    expect(y).toBeGreaterThanOrEqual(0)
    expect(y + height).toBeLessThanOrEqual(640)
  })

  it('shows the idle warning and the sign-out on a phone, however far it is scrolled', async ({ visit }) => {
    const user = await visit({ viewport: { width: 320, height: 640 }, hasTouch: true })
    await user.signIn()
    await user.press('Walk away')
    await user.button('Try an example').scrollIntoViewIfNeeded()
    for (const text of ['Still there?', 'You were away']) {
      const notice = user.page.getByRole('alert').filter({ hasText: text })
      const { x, y, width, height } = await notice.boundingBox()
      expect([x >= 0, y >= 0, x + width <= 320, y + height <= 640], text).toEqual([true, true, true, true])
    }
  })

  it('shows the whole of a picked path on a phone', async ({ visit }) => {
    const { page } = await visit({ viewport: { width: 320, height: 640 }, hasTouch: true })
    const path = 'data.authenticationResult.credentials.0.sessionTicketValue'
    const reply = { data: { authenticationResult: { credentials: [{ sessionTicketValue: 'ticket-1' }] } } }
    await page.getByLabel("Your login reply's body").fill(JSON.stringify(reply))
    const menu = page.getByLabel('Path of accessToken')
    await menu.selectOption(path)
    const box = await menu.boundingBox()
    const text = await page.locator('span').getByText(path, { exact: true }).boundingBox()
    expect(box.width).toBeGreaterThan(250)
    expect(text.x + text.width).toBeLessThan(box.x + box.width)
    expect(text.y + text.height).toBeLessThan(box.y + box.height)
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320)
  })

  it('copies the set-up code that it shows', async ({ visit }) => {
    const user = await visit({ choices: { dialect: 'saToken' }, permissions: ['clipboard-read', 'clipboard-write'] })
    await user.button('Copy').press('Enter')
    await user.sees('Copied.')
    const copied = await user.page.evaluate(() => navigator.clipboard.readText())
    expect(copied).toContain('backend: saToken(')
    expect(copied).toBe(await user.page.locator('pre').textContent())
  })
})
