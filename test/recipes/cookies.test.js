// The manual's set-ups for HttpOnly cookies. test/cookies has the rules, with a browser's own cookies.
import { expect, it, vi } from 'vitest'
import { API, openApp, runBlock, useNetwork } from '../support/manual-app.js'

/** Answers each call with its path's body, and gives the path and credentials of each. */
function answerWith(bodies) {
  const calls = []
  useNetwork(async (input, init) => {
    const { url, credentials } = new Request(input, init)
    const path = url.slice(API.length)
    calls.push([path, credentials])
    return Response.json(bodies[path] ?? {})
  })
  return calls
}

it('restores an access token from the refresh cookie, and stores no token', async () => {
  const calls = answerWith({ '/auth/refresh': { accessToken: 'access-1' } })
  const { options } = runBlock('storage.md', 'The access token in memory')
  const app = openApp(options.backend, options)
  const setItem = vi.spyOn(app.platform.storage, 'setItem')
  expect([app.status(), await app.session.getToken()]).toEqual(['loading', 'access-1'])
  await app.session.signOut()
  expect(calls).toEqual([
    ['/auth/refresh', 'include'],
    ['/auth/logout', 'include'],
  ])
  expect(setItem).toHaveBeenCalled()
  expect(JSON.stringify(setItem.mock.calls)).not.toContain('access-1')
})

it('signs in by a session cookie only if the login names a user', async () => {
  const calls = answerWith({})
  const app = openApp(runBlock('storage.md', 'Cookies alone').backend)
  await expect(app.session.signIn({ code: 0, data: null })).rejects.toThrow(TypeError)
  await app.session.signIn({ code: 0, data: { id: 7 } })
  expect([app.session.getState().user, await app.session.getToken()]).toEqual([{ id: 7 }, null])
  await app.get()
  await app.session.signOut()
  expect(calls).toEqual([
    ['/orders', 'include'],
    ['/auth/logout', 'include'],
  ])
})
