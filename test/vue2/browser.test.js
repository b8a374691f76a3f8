/* global app */
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { tempFolder } from '../../scripts/support/pack.js'
import { bundle } from '../support/bundle-source.js'
import { launchChromium } from '../support/chromium.js'
import { blockOf } from '../support/manual-blocks.js'
import { serveMock } from '../support/serve-mock.js'

async function bundleRecipe(version) {
  const folder = await tempFolder('vue2')
  const alias = { vue: `vue-${version}/dist/vue.esm.js` }
  for (const [name, heading] of [
    ['recipe-auth', 'Reactive state'],
    ['recipe-guard', 'A guard for vue-router 3'],
  ]) {
    alias[name] = join(folder, `${name}.js`)
    await writeFile(alias[name], blockOf('vue.md', heading, 'js'))
  }
  return bundle(new URL('page.js', import.meta.url), { alias })
}

describe('the Vue 2 recipe, in Chromium', { timeout: 90_000 }, () => {
  let chromium
  beforeAll(async () => void (chromium = await launchChromium()))
  afterAll(() => chromium?.close())

  describe.each(['2.6', '2.7'].flatMap((version) => ['hash', 'history'].map((mode) => [version, mode])))(
    'with Vue %s in %s mode',
    (version, mode) => {
      const root = mode === 'hash' ? '/app/#' : '/app'
      let script
      beforeAll(async () => void (script = await bundleRecipe(version)))

      async function serve() {
        const loginUrl = mode === 'hash' ? '#/login' : '/app/login'
        const settings = JSON.stringify({ mode, loginUrl, template: blockOf('vue.md', 'Reactive state', 'html') })
        const html = `<!doctype html><div id="app"></div><script>settings = ${settings}</script><script src="/page.js"></script>`
        const fallback = (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(html)
        const { mock, origin, close } = await serveMock(
          { dialect: 'dualToken' },
          { files: { '/page.js': script }, fallback },
        )
        const context = await chromium.newContext({ baseURL: origin })
        context.setDefaultTimeout(15_000)
        const errors = []
        context.on('weberror', (error) => errors.push(error.error().message))
        context.on('console', (message) => /^\[vue/i.test(message.text()) && errors.push(message.text()))
        onTestFinished(async () => {
          await Promise.all([context.close(), close()])
          expect(errors).toEqual([])
        })
        async function open(path) {
          const page = await context.newPage()
          await page.goto(root + path)
          return Object.assign(page, {
            shows: (name) => page.getByRole('heading', { name, exact: true }).waitFor(),
            logIn: () => page.evaluate((reply) => app.finishLogin(reply).then(() => {}), mock.login()),
            setProfile: (profile) => page.evaluate((profile) => app.session.setProfile(profile), profile),
            push: (path) => page.evaluate((path) => void app.router.push(path, () => {}), path),
          })
        }
        return { mock, origin, open }
      }

      it('takes a guest to login and back, stays through a reload, and does so again after a kick', async () => {
        const { mock, origin, open } = await serve()
        const page = await open('/orders?page=2')
        await page.shows('login')
        await page.logIn()
        await page.reload()
        await page.shows('orders')

        mock.kick()
        await page.evaluate(() => void app.send('/api/orders').catch(() => {}))
        await page.shows('login')
        await page.reload()
        await page.logIn()
        await page.shows('orders')
        expect(page.url()).toBe(`${origin}${root}/orders?page=2`)
      })

      it("checks a parent's need too, and follows the profile and another tab's sign-out", async () => {
        const { open } = await serve()
        const page = await open('/login')
        await page.logIn()
        await page.shows('home')
        await page.setProfile({ user: { name: 'Ann' }, permissions: ['user.*'] })
        await page.getByText('Add a user').waitFor()
        await page.push('/admin/users')
        await page.shows('403')

        await page.setProfile({ roles: ['admin'] })
        await page.push('/admin/users')
        await page.shows('users')
        await page.setProfile({ permissions: [] })
        await page.shows('403')
        expect(await page.getByRole('button').allInnerTexts()).toEqual(['Sign out Ann'])

        await page.push('/orders')
        await page.shows('orders')
        await (await open('/')).getByText('Sign out Ann').click()
        await page.shows('login')
        expect(await page.getByRole('button').count()).toBe(0)
      })
    },
  )
})
