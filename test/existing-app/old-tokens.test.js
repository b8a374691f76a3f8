// @vitest-environment happy-dom
import { afterEach, expect, it, onTestFinished, vi } from 'vitest'
import { createMemoryHistory, createRouter } from 'vue-router'
import { open } from '../support/sessions.js'
import { runRecipe } from '../support/run-recipe.js'

afterEach(() => {
  vi.unstubAllGlobals()
  localStorage.clear()
})

/** Runs the page's auth.ts, as a page load would. */
async function load() {
  const { session, setRouter } = await runRecipe('Create the session', {}, 'existing-app.md')
  setRouter(createRouter({ history: createMemoryHistory('/admin/'), routes: [{ path: '/:any(.*)', component: {} }] }))
  onTestFinished(session.dispose)
  return session
}

function storeOldTokens() {
  localStorage.setItem('admin_token', 'old-access')
  localStorage.setItem('admin_refresh_token', 'old-refresh')
}

// The blocks run as CommonJS, which has no top-level await.
it.each([
  [200, '{"code":4002}', 'signedOut'],
  [400, '{"error":"invalid_grant"}', 'signedOut'],
  [401, '', 'signedOut'],
  [403, '{}', 'signedOut'],
  [403, '<html>Blocked</html>', 'signedIn'],
  [503, '{}', 'signedIn'],
])('the sample adopts tokens at once, and after a refresh of %i %s is %s', async (status, body, expected) => {
  vi.stubGlobal('fetch', async () => new Response(body, { status, headers: { 'retry-after': '60' } }))
  storeOldTokens()
  const session = await load()
  expect(session.getState().status).toBe('signedIn')
  await expect(session.refresh()).rejects.toThrow()
  expect(session.getState().status).toBe(expected)
})

it('adopts the old tokens once, and refreshes with them', async () => {
  vi.stubGlobal('fetch', async (_url, { body }) =>
    Response.json({ code: 0, data: body && { token: `for-${JSON.parse(body).refreshToken}` } }),
  )
  storeOldTokens()
  const session = await load()
  expect(await session.getToken({ rejected: 'old-access' })).toBe('for-old-refresh')
  await session.signOut()
  expect((await load()).getState().status).toBe('signedOut')
})

it('a token from a session cookie still ends with the browser', async () => {
  document.cookie = 'Admin-Token=old-access; path=/'
  const { session, platform } = open()
  await runRecipe('From a session cookie', { session }, 'existing-app.md')
  expect([await session.getToken(), document.cookie.includes('old-access')]).toEqual(['old-access', false])
  platform.run = 'second run'
  expect(open({ platform }).status()).toBe('signedOut')
})
