import { transformSync } from 'esbuild'
import { createSession, memoryStorage } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { onTestFinished } from 'vitest'
import { blockOf } from './manual-blocks.js'
import { serveMock } from './serve-mock.js'

/**
 * Runs a recipe as the manual shows it, and gives its exports. `app` holds what it imports from the app's own files, and
 * under `packages` any stand-ins for packages.
 */
export async function runRecipe(heading, app = {}, page = 'recipes.md', language) {
  const { code } = transformSync(blockOf(page, heading, language), {
    loader: language ?? 'ts',
    format: 'cjs',
    jsx: 'automatic',
  })
  const imports = {}
  for (const [, name] of code.matchAll(/require\("(.+?)"\)/g))
    imports[name] = {
      __esModule: true,
      ...(name.startsWith('.') ? app : (app.packages?.[name] ?? (await import(name)))),
    }
  const module = {}
  // The same values stand in for globals such as WebSocket. `default` is only an import, as no variable can have that name.
  const globals = Object.keys(app).filter((name) => name !== 'default')
  new Function('module', 'require', ...globals, code)(
    module,
    (name) => imports[name],
    ...globals.map((name) => app[name]),
  )
  return module.exports
}

/** A session that is signed in to a mock server on loopback. Both end with the test. */
export async function signedIn(mockOptions) {
  const { mock, apiUrl, close } = await serveMock({ dialect: 'dualToken', ...mockOptions })
  const session = createSession({ platform: browser(), storage: memoryStorage(), apiUrl, backend: dualToken() })
  onTestFinished(() => {
    session.dispose()
    return close()
  })
  await session.signIn(mock.login('admin'))
  const calls = (path) => mock.requests.filter((request) => request.path === path)
  return { mock, session, apiUrl, calls, get: (path) => createFetch(session)(apiUrl + path) }
}
