// @vitest-environment happy-dom
import { afterEach, expect, it, onTestFinished, vi } from 'vitest'
import { open } from '../support/sessions.js'
import { runRecipe } from '../support/run-recipe.js'

afterEach(() => {
  vi.unstubAllGlobals()
  localStorage.clear()
})

// The blocks run as CommonJS, which has no top-level await.
it.each([
  [400, '{"error":"invalid_grant"}', 'signedOut'],
  [401, '', 'signedOut'],
  [403, '{}', 'signedOut'],
  [403, '<html>Blocked</html>', 'signedIn'],
  [503, '{}', 'signedIn'],
])('the sample adopts tokens at once, and after a refresh of %i %s is %s', async (status, body, expected) => {
  vi.stubGlobal('fetch', async () => new Response(body, { status, headers: { 'retry-after': '60' } }))
  localStorage.setItem('accessToken', 'old-access')
  localStorage.setItem('refreshToken', 'old-refresh')
  const { session } = await runRecipe('Keep users signed in', {}, 'migrating.md')
  onTestFinished(session.dispose)
  expect(session.getState().status).toBe('signedIn')
  await expect(session.refresh()).rejects.toThrow()
  expect(session.getState().status).toBe(expected)
})

it('a token from a session cookie still ends with the browser', async () => {
  document.cookie = 'Admin-Token=old-access; path=/'
  const { session, platform } = open()
  await runRecipe('From a session cookie', { session }, 'migrating.md')
  expect([await session.getToken(), document.cookie.includes('old-access')]).toEqual(['old-access', false])
  platform.run = 'second run'
  expect(open({ platform }).status()).toBe('signedOut')
})
