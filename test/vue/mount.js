import { createAuth, guardRoutes, useAuth } from 'tokenlatch/vue'
import { onTestFinished } from 'vitest'
import { createApp } from 'vue'
import { createRouter, createWebHistory } from 'vue-router'

/** Mounts a template that sees what `useAuth` gives, and `extra`. */
export function mount(session, template, extra = {}, configure = () => {}) {
  const root = document.body.appendChild(document.createElement('div'))
  const app = createApp({ template, setup: () => ({ ...useAuth(), ...extra }) }).use(createAuth(session))
  configure(app)
  app.mount(root)
  onTestFinished(() => root.remove())
  return { app, root }
}

const component = { render: () => null }

/** A guarded router that starts at `url`. `visited` lists the paths that it has shown. */
export function guardedRouter(session, options, url = '/', base = '/') {
  history.replaceState(null, '', url)
  const router = createRouter({
    history: createWebHistory(base),
    routes: [
      ...['/', '/login', '/403', '/about'].map((path) => ({ path, component })),
      { path: '/orders/:id?', component, meta: { login: true } },
      {
        path: '/admin',
        component,
        meta: { need: { roles: ['admin'] } },
        children: [{ path: 'users', component, meta: { need: 'user.list' } }],
      },
    ],
  })
  const visited = []
  router.afterEach((to, _from, failure) => failure || visited.push(to.path))
  const stop = guardRoutes(router, session, options)
  onTestFinished(() => {
    stop()
    router.options.history.destroy()
  })
  return { router, visited, stop, started: router.push(router.options.history.location) }
}
