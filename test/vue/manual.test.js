// @vitest-environment happy-dom
import { build } from 'esbuild'
import { afterEach, expect, it, onTestFinished, vi } from 'vitest'
import { createRouter, createWebHistory } from 'vue-router'
import { runRecipe } from '../recipes/run-recipe.js'
import { ADMIN, sessionOf } from '../support/binding-sessions.js'
import { blockOf } from '../support/manual-blocks.js'

afterEach(() => localStorage.clear())

/** The manual's two modules, and the rest of an app around them. */
const MODULES = {
  './api.js': blockOf('vue.md', '`api.js`', 'js'),
  './main.js': blockOf('vue.md', '`main.js`', 'js'),
  './App.vue': `export default { template: '<RouterView />' }`,
  './Orders.vue': `import { api } from './api.js'
    export default { template: 'Orders of {{ url }}', setup: () => ({ url: api.defaults.baseURL }) }`,
  './router.js': `import { createRouter, createWebHistory } from 'vue-router'
    import Orders from './Orders.vue'
    export const router = createRouter({
      history: createWebHistory('/app/'),
      routes: [{ path: '/login', component: { template: 'Login' } }, { path: '/orders', component: Orders, meta: { login: true } }],
    })`,
}

const modules = {
  name: 'modules',
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path }) => ({ path, namespace: 'app', external: !(path in MODULES) }))
    bundler.onLoad({ filter: /./, namespace: 'app' }, ({ path }) => ({ contents: MODULES[path] }))
  },
}

async function runApp(firstModule) {
  const contents = [firstModule, './main.js', './api.js', './router.js'].map((path) => `export * from '${path}'`)
  const options = { stdin: { contents: contents.join('\n') }, bundle: true, format: 'cjs', write: false }
  const [{ text }] = (await build({ ...options, plugins: [modules] })).outputFiles
  const imports = {}
  for (const [, name] of text.matchAll(/require\("(.+?)"\)/g))
    imports[name] = { __esModule: true, ...(await import(name)) }
  const module = {}
  new Function('module', 'require', text)(module, (name) => imports[name])
  return module.exports
}

it.each(['./router.js', './api.js'])(
  'the set-up survives its import cycle when %s is imported first',
  async (first) => {
    history.replaceState(null, '', '/app/orders')
    document.body.innerHTML = '<div id="app"></div>'
    const { session, router } = await runApp(first)
    onTestFinished(() => {
      session.dispose()
      router.options.history.destroy()
    })
    await expect.poll(() => document.body.textContent).toBe('Login')
    await session.signIn(ADMIN)
    await router.push('/orders')
    await expect.poll(() => document.body.textContent).toBe('Orders of /api')
    session.requireLogin()
    await expect.poll(() => location.pathname).toBe('/app/login')
  },
)

it('the prepare recipe opens a deep link to a route of the menu', async () => {
  // The router warns of each address that has no route yet.
  vi.spyOn(console, 'warn').mockImplementation(() => {})
  const { session } = await sessionOf({ accessToken: 'token' })
  const pages = { Users: { render: () => null } }
  const data = { user: 'ann', permissions: ['user.list'], menu: [{ path: '/users', page: 'Users' }] }
  const router = createRouter({ history: createWebHistory(), routes: [] })
  await runRecipe('Routes from the server', { router, session, pages, api: { get: async () => ({ data }) } }, 'vue.md')
  await router.push('/users')
  expect([router.currentRoute.value.matched[0].components.default, session.getState().user]).toEqual([
    pages.Users,
    'ann',
  ])
})
