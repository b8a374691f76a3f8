const MENUS = { dialect: 'Server', transport: 'Transport', storage: 'Storage', routing: 'Routing' }

/** What a person can do and see on one page of the playground. */
export function userOf(page) {
  const app = page.getByRole('region', { name: 'The app' })
  const timeline = page.getByRole('region', { name: 'Timeline' })
  const button = (name) => page.getByRole('button', { name, exact: true })
  const lanes = (name) =>
    timeline
      .getByRole('list', { name })
      .locator('.lane')
      .evaluateAll((items) =>
        items.map((item) => ({
          steps: item.querySelector('[role=img]').ariaLabel,
          outcome: item.lastChild.textContent,
        })),
      )

  const user = {
    page,
    app,
    timeline,
    button,
    press: (name) => button(name).click(),
    sees: (text, where = page) => where.getByText(text).first().waitFor(),
    isOn: (heading) => app.getByRole('heading', { name: heading }).waitFor(),
    address: () => page.url().replace(new URL(page.url()).origin, ''),
    requests: () => lanes('Requests'),
    refreshes: () => lanes('Refreshes'),
    async choose(choices) {
      for (const [name, value] of Object.entries(choices))
        await page.getByLabel(MENUS[name], { exact: true }).selectOption(value)
    },
    async submitLogin(name = 'admin', password = name) {
      await page.getByLabel('User name').fill(name)
      await page.getByLabel('Password').fill(password)
      await button('Sign in').click()
    },
    async signIn(name) {
      await user.submitLogin(name)
      await user.sees('Brass latch', app)
    },
    /** Waits until the timeline shows this many requests, all settled, and gives its totals. */
    async totals(requests) {
      await timeline
        .and(page.locator('[aria-busy=false]'))
        .getByText(new RegExp(`^${requests} requests?\\s*$`))
        .waitFor()
      const [, refreshCalls, succeeded, failed] = (await timeline.locator('.totals b').allTextContents()).map(Number)
      return { refreshCalls, succeeded, failed }
    },
    async play(name, requests) {
      await user.press(name)
      await user.sees(name, timeline.locator('header'))
      return user.totals(requests)
    },
  }
  return user
}
