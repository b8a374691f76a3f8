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

/** Runs a block that uses top-level await, and gives its `session` and `api`. */
async function run(page, heading) {
  const source = blockOf(page, heading)
    .replace(/^import (\w+) from/gm, 'import { default: $1 } from')
    .replace(/^import (.*) from (.*)/gm, 'const $1 = await load($2)')
    .replace(/^export /gm, '')
  const { code } = transformSync(
    `(async (load) => { ${source}; return { session, api: typeof api === 'function' && api } })`,
    { loader: 'ts', treeShaking: false },
  )
  const app = await new Function(`return ${code}`)()((name) => import(name))
  onTestFinished(app.session.dispose)
  return app
}

it.each(['README.md', 'README.zh-CN.md'])('the set-up in %s signs in, refreshes and replays', async (page) => {
  const { api } = await run(`../${page}`, 'tokenlatch')
  server.expire()
  expect([(await api.get('/orders')).data.data.user.username, server.refreshes]).toEqual(['admin', 1])
})

it('the move from an interceptor adopts the old tokens once, and refreshes with them', async () => {
  server.route('/auth/refresh', {
    access: 'public',
    reply: ({ body }) => Response.json({ accessToken: `for-${body.refreshToken}` }),
  })
  localStorage.setItem('accessToken', 'old-access')
  localStorage.setItem('refreshToken', 'old-refresh')
  const { session } = await run('migrating.md', 'Keep users signed in')
  expect(await session.getToken({ rejected: 'old-access' })).toBe('for-old-refresh')
  await session.signOut()
  expect((await run('migrating.md', 'Keep users signed in')).session.getState().status).toBe('signedOut')
})
