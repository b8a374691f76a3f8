import { setTimeout as sleep } from 'node:timers/promises'
import { transformSync } from 'esbuild'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { buildRefreshWorker } from '../../scripts/build-refresh-worker.js'
import { bundleApp } from '../support/browser-app.js'
import { launchChromium } from '../support/chromium.js'
import { listen } from '../support/loopback-api.js'
import { blockOf } from '../support/manual-blocks.js'
import { startProvider } from '../support/oidc-server.js'

let bundling
const bundleScripts = async () => ({
  '/app.js': await bundleApp('oidc/page.jsx'),
  '/refresh-worker.js': await buildRefreshWorker(),
})

/** Serves page.jsx on every path, with the settings that `getSettings` gives at the time. */
export async function serveApp(getSettings) {
  const scripts = await (bundling ??= bundleScripts())
  return listen(({ url }, response) => {
    if (scripts[url]) return response.writeHead(200, { 'content-type': 'text/javascript' }).end(scripts[url])
    const given = JSON.stringify(getSettings())
    const html = `<!doctype html><div id="app"></div><script>settings = ${given}</script><script type="module" src="/app.js"></script>`
    response.writeHead(200, { 'content-type': 'text/html' }).end(html)
  })
}

/** Starts Chromium for a suite. Gives the function that starts an app and a real provider for one test. */
export function useOidcSite() {
  let browser
  beforeAll(async () => void (browser = await launchChromium()))
  afterAll(() => browser?.close())

  return async function start(settings = {}, providerOptions = {}) {
    const app = await serveApp(() => ({ issuer: provider.origin, ...settings }))
    const provider = await startProvider({ appOrigin: app.origin, dpop: settings.usesDpop, ...providerOptions })
    const contexts = []
    const uncaught = []
    const logged = []
    onTestFinished(async () => {
      // Closing can hang on a page that is in the middle of a navigation. That one goes with the browser.
      await Promise.race([Promise.all(contexts.map((context) => context.close())), sleep(5000, null, { ref: false })])
      await Promise.all([app.close(), provider.close()])
      expect(uncaught).toEqual([])
    })

    /** A browser profile. Gives the function that opens a tab in it. */
    async function newProfile() {
      const context = await browser.newContext({ baseURL: app.origin })
      contexts.push(context)
      context.setDefaultTimeout(20_000)
      context.on('weberror', (error) => uncaught.push(error.error().message))
      context.on('console', (message) => message.text().includes('tokenlatch') && logged.push(message.text()))
      return async (path = '/') => {
        const page = await context.newPage()
        await page.goto(path, { waitUntil: 'commit' })
        if (path !== '/orders' && !path.startsWith('/orders?')) await page.waitForFunction(() => window.finish)
        return page
      }
    }

    /** Fills in whichever of the provider's forms it shows, until the app is back. */
    async function passForms(page, user = 'ann') {
      await submitForms(page, user)
      await page.waitForURL(`${app.origin}/**`)
      await page.waitForFunction(() => window.finish)
    }

    async function submitForms(page, user = 'ann') {
      const submit = page.locator('button[type=submit]')
      await submit.waitFor()
      if (await page.locator('[name=password]').count()) {
        await page.fill('[name=login]', user)
        await page.fill('[name=password]', 'any')
        await submit.click()
        await page.getByRole('button', { name: 'Continue' }).waitFor()
      }
      // A popup closes in the course of this click.
      await submit.click().catch((error) => page.isClosed() || Promise.reject(error))
    }

    async function toCallback(page, options) {
      await page.evaluate((options) => void window.session.login(options), options)
      await passForms(page)
    }

    const open = await newProfile()
    return {
      provider,
      origin: app.origin,
      logged,
      open,
      newProfile,
      passForms,
      submitForms,
      toCallback,
      async signedIn() {
        const page = await open()
        await toCallback(page)
        expect(await page.evaluate(() => window.finish())).toBe('/')
        await page.goto('/')
        return page
      },
      calls: (path) => provider.log.filter((entry) => entry.path === path),
    }
  }
}

export const stored = (page) => page.evaluate(() => JSON.parse(localStorage.tokenlatch))
export const statusOf = (page) => page.evaluate(() => window.session.ready.then(() => window.session.getState().status))
export const burst = (page, count) => page.evaluate((count) => window.burst(count), count)
/** The manual's block for this provider, for the setting `block`. Its provider's host becomes `origin`. */
export function providerBlock(heading, origin) {
  const block = blockOf('oidc.md', heading)
  const [, host] = /issuer: '(https:\/\/[^/']+)/.exec(block)
  return transformSync(block.replaceAll(host, origin), { loader: 'ts', format: 'cjs' }).code
}

export const finish = (page) => page.evaluate(() => window.finish())
export const claimsOf = (token) => JSON.parse(Buffer.from(token.split('.')[1], 'base64url'))

/** Has the provider change the claims of its ID tokens. Their signature is not looked at: TLS vouches for the endpoint. */
export function forgeClaims({ provider }, changes) {
  provider.faults['/token'] = async (context, next) => {
    await next()
    if (!context.body?.id_token) return
    const [header, , signature] = context.body.id_token.split('.')
    const claims = claimsOf(context.body.id_token)
    const forged = JSON.stringify({ ...claims, ...(typeof changes === 'function' ? changes(claims) : changes) })
    context.body.id_token = [header, Buffer.from(forged).toString('base64url'), signature].join('.')
  }
}

/** A middleware that gives this reply to a POST, in the provider's place. */
export const answering = (status, body) => (context, next) => {
  if (context.method !== 'POST') return next()
  context.set('access-control-allow-origin', '*')
  Object.assign(context, { body, status })
}

/** A middleware for `/auth` that sends the user straight back with these parameters. */
export const sendingBack = (params) => (context) =>
  context.redirect(`${context.query.redirect_uri}?${new URLSearchParams({ ...params, state: context.query.state })}`)

export const FORM_EXPIRED = { error: 'temporarily_unavailable', error_description: 'authentication_expired' }

/** Runs this middleware for the next request alone. */
export function faultOnce({ provider }, path, middleware) {
  provider.faults[path] = (context, next) => {
    delete provider.faults[path]
    return middleware(context, next)
  }
}

/** Has the provider pass over `prompt=login`, as if the user's last login there was `ageSeconds` ago. */
export function ignorePromptLogin(site, { ageSeconds = 60 } = {}) {
  site.provider.faults['/auth'] = (context, next) => {
    const { prompt = '', ...query } = context.query
    const rest = prompt.replace('login', '').trim()
    context.query = rest ? { ...query, prompt: rest } : query
    return next()
  }
  if (ageSeconds) forgeClaims(site, ({ iat }) => ({ auth_time: iat - ageSeconds }))
}
