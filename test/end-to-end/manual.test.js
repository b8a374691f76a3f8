// @vitest-environment happy-dom
import { transformSync } from 'esbuild'
import { setupServer } from 'msw/node'
import { createMockServer } from 'tokenlatch/testing'
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished } from 'vitest'
import { blockOf } from '../support/manual-blocks.js'

const server = createMockServer({ dialect: 'dualToken', apiUrl: 'https://api.example.com' })
const network = setupServer(...server.handlers)
beforeAll(() => network.listen({ onUnhandledRequest: 'error' }))
afterAll(() => network.close())
afterEach(() => {
  server.reset()
  localStorage.clear()
})

/** Runs a block that uses top-level await, and gives its `session`, `api` and `logIn`. */
async function run(page, heading) {
  const source = blockOf(page, heading)
    .replace(/^import (\w+) from/gm, 'import { default: $1 } from')
    .replace(/^import (.*) from (.*)/gm, 'const $1 = await load($2)')
    .replace(/^export /gm, '')
  const { code } = transformSync(
    `(async (load) => {
      ${source}
      return { session, api: typeof api === 'function' && api, logIn: typeof logIn === 'function' && logIn }
    })`,
    { loader: 'ts', treeShaking: false },
  )
  const app = await new Function(`return ${code}`)()((name) => import(name))
  onTestFinished(app.session.dispose)
  return app
}

it.each(['README.md', 'README.zh-CN.md'])('the set-up in %s signs in, refreshes and replays', async (page) => {
  const route = (path, reply) => server.route(path, { access: 'public', reply })
  route('/auth/login', ({ body }) =>
    Response.json({ data: { token: `${body.username}-1`, refreshToken: 'refresh-1' } }),
  )
  route('/auth/refresh', ({ body }) => Response.json({ data: { token: `for-${body.refreshToken}` } }))
  route(
    '/orders',
    ({ headers }) => new Response('', { status: headers.authorization === 'Bearer for-refresh-1' ? 200 : 401 }),
  )
  const { api, logIn } = await run(`../${page}`, 'tokenlatch')
  await logIn('admin', 'admin')
  expect((await api.get('/orders')).status).toBe(200)
  expect(server.requests.map(({ path }) => path)).toEqual(['/auth/login', '/orders', '/auth/refresh', '/orders'])
})
