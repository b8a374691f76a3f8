import { bearer } from 'better-auth/plugins'
import { expect, it, onTestFinished } from 'vitest'
import { asBrowser, postJson } from '../support/as-browser.js'
import { bundleApp } from '../support/browser-app.js'
import { launchChromium } from '../support/chromium.js'
import { appFor, checkServer, PASSWORD } from '../support/server-checks.js'
import { EMAIL, serveBetterAuth } from './better-auth-server.js'

const BEARER_HEADING = 'better-auth with its bearer plugin'
const realFetch = globalThis.fetch

async function start({ credentials, plugins }) {
  const server = await serveBetterAuth({ plugins })
  const fetch = asBrowser(realFetch)
  const postLogin = (password) =>
    fetch(`${server.origin}/api/auth/sign-in/email`, { ...postJson({ email: EMAIL, password }), credentials })
  return {
    ...server,
    apiUrl: `${server.origin}/api`,
    fetch,
    postLogin,
    logIn: async (password) => (await postLogin(password)).json(),
    refreshes: () => 0,
  }
}

checkServer('better-auth', () => start({ credentials: 'include' }), { revokes: true })
checkServer(BEARER_HEADING, () => start({ credentials: 'omit', plugins: [bearer()] }), { revokes: true })

it('takes the signed token from the header, where the bearer plugin requires it', async () => {
  const server = await start({ credentials: 'omit', plugins: [bearer({ requireSignature: true })] })
  const app = appFor(BEARER_HEADING, server)
  const response = await server.postLogin(PASSWORD)
  await app.session.signIn({ ...(await response.json()), token: response.headers.get('set-auth-token') })
  expect(await app.outcome('/orders')).toBe('served')
})

it("keeps the cookie's session through a reload in Chromium, and stores no token", async () => {
  const page = `<!doctype html><script type="module">${await bundleApp('real-servers/better-auth-page.js')}</script>`
  const server = await serveBetterAuth({ files: { '/': page, '/login': page } })
  const browser = await launchChromium()
  onTestFinished(() => browser.close())
  const tab = await browser.newPage()
  const status = () => tab.evaluate(async () => (await window.api('/api/orders')).status)

  await tab.goto(server.origin)
  const { token } = await tab.evaluate((login) => window.logIn(login), postJson({ email: EMAIL, password: PASSWORD }))
  await tab.reload()
  expect([await status(), await tab.evaluate(() => window.session.getState().user.email)]).toEqual([200, EMAIL])
  expect(await tab.evaluate(() => JSON.stringify([localStorage, document.cookie]))).not.toContain(token)

  await tab.evaluate(() => window.session.signOut())
  expect(server.isSignedIn()).toBe(false)
  await tab.evaluate(() => void window.api('/api/orders').catch(() => {}))
  await tab.waitForURL(/\/login\?service=/)
})
