// Builds a Vite app from examples/ with the packed package, and plays stories on it in Chromium.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { closeContext, launchChromium } from '../../test/support/chromium.js'
import { installExample, run } from './pack.js'

/** What a person can do and see in one tab. */
function userOf(page) {
  const button = (name) => page.getByRole('button', { name, exact: true })
  let loads = 0
  page.on('load', () => loads++)
  return {
    page,
    button,
    loads: () => loads,
    address: () => page.url().slice(new URL(page.url()).origin.length),
    isOn: (name) => page.getByRole('heading', { name, exact: true }).waitFor(),
    sees: (text) => page.getByText(text).first().waitFor(),
    menu: () => page.getByRole('navigation').getByRole('link').allTextContents(),
    async logIn(name, password) {
      await page.getByLabel('User name').fill(name)
      await page.getByLabel('Password').fill(password)
      await button('Sign in').click()
    },
  }
}

/**
 * Gives `play(story, { isDev })`, which serves the app afresh and calls `story({ origin, open })`. It fails on any error
 * in a page but those that `isExpected` accepts.
 */
export async function startExample(name, { isExpected = () => false } = {}) {
  const root = await installExample(name)
  await run('npm', ['run', 'build'], root)
  const vite = await import(pathToFileURL(createRequire(join(root, 'package.json')).resolve('vite')))
  const loopback = { host: '127.0.0.1', port: 0 }
  const config = { root, logLevel: 'error', server: loopback, preview: loopback }
  const browser = await launchChromium()

  async function play(story, { isDev = false } = {}) {
    const site = await (isDev ? (await vite.createServer(config)).listen() : vite.preview(config))
    const [origin] = site.resolvedUrls.local
    const context = await browser.newContext({ baseURL: origin })
    const errors = []
    context.on('weberror', (event) => errors.push(event.error().stack))
    context.on('console', (message) => message.type() === 'error' && errors.push(message.text()))

    async function open(path) {
      const user = userOf(await context.newPage())
      await user.page.goto(path)
      return user
    }

    try {
      await story({ origin, open })
      assert.deepEqual(
        errors.filter((error) => !isExpected(error)),
        [],
      )
    } finally {
      await closeContext(context)
      await site.close()
    }
  }
  return { play, close: () => browser.close() }
}
