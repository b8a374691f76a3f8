import { join } from 'node:path'
import { build } from 'esbuild'
import { createAuth, guardRoutes, useAuth } from 'tokenlatch/vue'
import { describe, expect, it } from 'vitest'
import { createSSRApp, h } from 'vue'
import { createMemoryHistory, createRouter, RouterView } from 'vue-router'
import { renderToString } from 'vue/server-renderer'
import { sessionOf, VIEWER } from '../support/binding-sessions.js'

describe('with no DOM', () => {
  it.each([
    [VIEWER, '/orders?a=1', '<p>viewer</p>'],
    [undefined, '/login?service=/app/orders?a=1', '<p>guest</p>'],
  ])('guards and renders a request (%#)', async (grant, fullPath, html) => {
    const { session } = await sessionOf(grant)
    const component = { setup: () => ({ ...useAuth() }), render: ({ user }) => h('p', user?.name ?? 'guest') }
    const routes = [
      { path: '/login', component },
      { path: '/orders', component, meta: { login: true } },
    ]
    const router = createRouter({ history: createMemoryHistory('/app'), routes })
    guardRoutes(router, session, { loginPath: '/login' })
    await router.push('/orders?a=1')
    const app = createSSRApp(RouterView)
      .use(router)
      .use(createAuth(session, { serverState: session.getState() }))
    expect([router.currentRoute.value.fullPath, await renderToString(app)]).toEqual([fullPath, html])
  })

  it('imports nothing but vue', async () => {
    const entryPoints = [join(import.meta.dirname, '../../adapters/vue/index.ts')]
    const { metafile } = await build({
      entryPoints,
      bundle: true,
      packages: 'external',
      format: 'esm',
      write: false,
      metafile: true,
    })
    expect(new Set(Object.values(metafile.outputs)[0].imports.map(({ path }) => path))).toEqual(new Set(['vue']))
  })
})
