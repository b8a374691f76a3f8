import { once } from 'node:events'
import { createServer } from 'node:http'
import * as tokenlatch from 'tokenlatch'
import { createFetch } from 'tokenlatch/fetch'
import { expect, it, onTestFinished } from 'vitest'
import { asReactNative } from '../support/react-native.js'
import { runRecipe } from '../support/run-recipe.js'

/** The real package needs React Native's native modules. */
function asyncStorage() {
  const items = new Map()
  return {
    getItem: async (key) => items.get(key) ?? null,
    setItem: async (key, value) => void items.set(key, value),
    removeItem: async (key) => void items.delete(key),
  }
}

/** The mock server needs Node's own Response, which React Native's replaces. */
async function serve() {
  const api = { isDown: false }
  const server = createServer(({ url, headers }, response) => {
    const reply = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
    if (url !== '/auth/refresh')
      return reply(headers.authorization === 'Bearer access-token-2' ? 200 : 401, { name: 'admin' })
    return api.isDown ? reply(503, {}) : reply(200, { accessToken: 'access-token-2' })
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return { api, apiUrl: `http://127.0.0.1:${server.address().port}` }
}

it('keeps a React Native session through launches, a refresh and an outage, until the sign-out', async () => {
  const { api, apiUrl } = await serve()
  asReactNative()
  const packages = {
    '@react-native-async-storage/async-storage': { default: asyncStorage() },
    tokenlatch: { createSession: (options) => tokenlatch.createSession({ ...options, apiUrl }) },
  }
  let session
  onTestFinished(() => session.dispose())
  async function launch() {
    session?.dispose()
    session = (await runRecipe('React Native', { packages }, 'recipes.md', 'js')).session
  }
  const whoAmI = async () => (await (await createFetch(session)(`${apiUrl}/me`)).json()).name

  await launch()
  await session.signIn({ accessToken: 'access-token-1', refreshToken: 'refresh-token-1' })
  api.isDown = true
  await expect(whoAmI()).rejects.toMatchObject({ code: 'REFRESH_FAILED' })

  api.isDown = false
  await launch()
  expect(await whoAmI()).toBe('admin')
  await session.signOut()

  await launch()
  await session.ready
  expect(session.getState().status).toBe('signedOut')
})
