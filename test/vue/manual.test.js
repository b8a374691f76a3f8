// @vitest-environment happy-dom
import { build } from 'esbuild'
import { guardRoutes } from 'tokenlatch/vue'
import { afterEach, expect, it, onTestFinished, vi } from 'vitest'
import { createRouter, createWebHistory } from 'vue-router'
import { runRecipe } from '../support/run-recipe.js'
import { sessionOf } from '../support/binding-sessions.js'
import { blockOf } from '../support/manual-blocks.js'

afterEach(() => localStorage.clear())

const page = (template) => `export default { template: '${template}' }`

/** The manual's three modules, and the rest of an app around them. The router gets a base, which the set-up must allow for. */
const MODULES = {
  './auth': blockOf('vue.md', '`auth.ts`'),
  './router': blockOf('vue.md', '`router.ts`').replace('createWebHistory()', "createWebHistory('/app/')"),
  './main': blockOf('vue.md', '`main.ts`'),
  './App.vue': page('<RouterView />'),
  './Forbidden.vue': page('Forbidden'),
  './Login.vue': page('Login'),
  './Users.vue': page('Users'),
  './Orders.vue': `import { api } from './auth'
    export default { template: 'Orders of {{ url }}', setup: () => ({ url: api.defaults.baseURL }) }`,
}

const modules = {
  name: 'modules',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path }) => ({ path, namespace: 'app', external: !(path in MODULES) }))
    bundler.onLoad({ filter: /./, namespace: 'app' }, ({ path }) => ({ contents: MODULES[path], loader: 'ts' }))
  },
}

async function runApp(firstModule) {
  const contents = [firstModule, './main', './auth', './router'].map((path) => `export * from '${path}'`)
  const options = { stdin: { contents: contents.join('\n') }, bundle: true, format: 'cjs', write: false }
  const [{ text }] = (await build({ ...options, plugins: [modules] })).outputFiles
  const imports = {}
  for (const [, name] of text.matchAll(/require\("(.+?)"\)/g))
    imports[name] = { __esModule: true, ...(await import(name)) }
  const module = {}
  new Function('module', 'require', text)(module, (name) => imports[name])
  return module.exports
}

it.each(['./router', './auth'])('the set-up survives its import cycle when %s is imported first', async (first) => {
  history.replaceState(null, '', '/app/orders')
  document.body.innerHTML = '<div id="app"></div>'
  const { session, router } = await runApp(first)
  onTestFinished(() => {
    session.dispose()
    router.options.history.destroy()
  })
  await expect.poll(() => document.body.textContent).toBe('Login')
  await session.signIn({ accessToken: 'token', refreshToken: 'refresh' })
  await router.push('/users')
  await expect.poll(() => document.body.textContent).toBe('Forbidden')
  await router.push('/orders')
  await expect.poll(() => document.body.textContent).toBe('Orders of /api')
  session.requireLogin()
  await expect.poll(() => location.pathname).toBe('/app/login')
})

it('the error for vue-router 3 names the page that has its guard', async () => {
  const { session } = await sessionOf({ accessToken: 'token' })
  expect(() => guardRoutes({ beforeEach() {}, onReady() {} }, session)).toThrow('see docs/vue.md')
  expect(blockOf('vue.md', 'A guard for vue-router 3', 'js')).toContain('function guardRoutes')
})

it('the prepare recipe opens a deep link to a route of the menu', async () => {
  // The router warns of each address that has no route yet.
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const { session } = await sessionOf({ accessToken: 'token' })
  const Reports = { render: () => null }
  const data = { user: 'ann', permissions: ['user.list'], menu: [{ path: '/reports', page: 'Reports' }] }
  const router = createRouter({ history: createWebHistory(), routes: [] })
  const api = { get: async () => ({ data }) }
  await runRecipe('Routes from the server', { router, session, api, default: Reports }, 'vue.md')
  await router.push('/reports')
  expect([router.currentRoute.value.matched[0].components.default, session.getState().user]).toEqual([Reports, 'ann'])
})
