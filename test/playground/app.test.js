import { describe, expect } from 'vitest'
import { IN_CHROMIUM, playgroundTest } from './fixtures.js'

describe('the app', IN_CHROMIUM, () => {
  const it = playgroundTest()

  it.for([
    { routing: 'history', dialect: 'oauth2', link: '/users?sort=name&q=a%26b#top', login: /^\/login\?service=/ },
    { routing: 'hash', dialect: 'casGateway', link: '/#/users?sort=name&q=a%26b', login: /^\/#\/login\?service=/ },
  ])(
    'takes a deep link through login and back, and again after a kick: $routing',
    async ({ link, login, ...choices }, { visit }) => {
      const user = await visit({ choices })
      await user.page.goto('about:blank')
      await user.page.goto(link)
      for (const isKicked of [false, true]) {
        if (isKicked) await user.play('Get kicked', 8)
        await user.isOn('Sign in')
        expect(user.address()).toMatch(login)
        await user.submitLogin()
        await user.sees('order.*, user.*', user.app)
        expect(user.address()).toBe(link)
      }
    },
  )

  it.for(['oauth2', 'saToken'])('turns a wrong password away, and keeps the form: %s', async (dialect, { visit }) => {
    const user = await visit({ choices: { dialect } })
    await user.submitLogin('viewer', 'wrong')
    await user.sees('Wrong user name or password.')
    expect(await user.page.getByLabel('User name').inputValue()).toBe('viewer')
    await user.sees('No token')
  })

  it('shows a viewer neither the buttons nor the pages of an admin', async ({ visit }) => {
    const user = await visit()
    await user.signIn('viewer')
    expect(await user.app.getByRole('button').allTextContents()).toEqual(['Sign out'])
    await user.app.getByRole('link', { name: 'Users' }).click()
    await user.isOn('Not allowed')
    await user.app.getByRole('link', { name: 'React' }).click()
    await user.sees('Read only', user.app)
    expect(await user.button('Add one').count()).toBe(0)
  })

  it.for(['history', 'hash'])('leaves the forbidden page once an admin signs in: %s', async (routing, { visit }) => {
    const user = await visit({ choices: { routing } })
    async function beRefused() {
      await user.signIn('viewer')
      for (let clicks = 0; clicks < 2; clicks++) await user.app.getByRole('link', { name: 'Users' }).click()
      await user.isOn('Not allowed')
    }
    await beRefused()
    await user.press('Sign out')
    await user.signIn('admin')

    await user.press('Sign out')
    await beRefused()
    await user.page.reload()
    await user.isOn('Not allowed')
    await user.play('Get kicked', 8)
    await user.submitLogin('admin')
    await user.sees('order.*, user.*', user.app)
    expect(user.address()).toMatch(/\/users$/)
  })

  it('keeps what is typed when a menu changes, but not for the next user', async ({ visit }) => {
    const user = await visit()
    const typed = (label) => user.page.getByLabel(label).inputValue()
    await user.page.getByLabel('User name').fill('viewer')
    await user.page.getByLabel('Password').fill('view')
    await user.choose({ dialect: 'dualToken' })
    expect([await typed('User name'), await typed('Password')]).toEqual(['viewer', 'view'])

    await user.signIn()
    await user.page.getByLabel('New order').fill('Half a hinge')
    await user.choose({ transport: 'fetch', routing: 'hash' })
    expect(await typed('New order')).toBe('Half a hinge')
    await user.press('Sign out')
    await user.signIn()
    expect(await typed('New order')).toBe('')
  })

  it('adds and deletes orders, and shows markup as text', async ({ visit }) => {
    const markup = '<b>bold</b> & <img src=x>'
    const user = await visit({ choices: { transport: 'fetch' } })
    await user.signIn()
    await user.press('Expire the token')
    await user.page.getByLabel('New order').fill(markup)
    await user.press('Add')
    await user.sees(markup, user.app)
    expect(await user.app.locator('b, img').count()).toBe(0)
    await user.press('Delete Brass latch')
    await user.app.getByText('Brass latch').waitFor({ state: 'detached' })
  })

  it('shares the session between Vue and React', async ({ visit }) => {
    const user = await visit({ path: '/react' })
    await user.submitLogin()
    await user.sees('useAuth() sees admin')
    await user.press('Add one')
    await user.sees('Orders in the shop: 3')
    await user.press('Sign out here')
    await user.sees('Guest', user.app)
    await user.isOn('Sign in')
  })

  it('changes the transport while requests are under way, and stays signed in', async ({ visit }) => {
    const user = await visit()
    await user.signIn()
    await user.press('Slow the refresh')
    await user.sees('waiting in the queue')
    await user.choose({ transport: 'fetch' })
    await user.sees('Brass latch')
    expect(await user.play('Send 20 requests', 20)).toMatchObject({ succeeded: 20 })
  })

  it('starts from the defaults when its storage holds junk, on plain http too', async ({ visit }) => {
    const user = await visit({ host: 'shop.test' })
    await user.page.evaluate(() => {
      for (const key of ['choices', 'orders', 'oauth2.local'])
        localStorage.setItem(`playground.${key}`, 'dialect=constructor&{')
    })
    await user.page.goto('/nowhere')
    await user.isOn('No such page')
    await user.app.getByRole('link', { name: 'Orders' }).click()
    await user.signIn()
    await user.press('Copy')
    await user.sees('Selected: copy it')
    expect(await user.page.evaluate(() => `${getSelection()}`)).toContain('backend: oauth2(')
  })
})
