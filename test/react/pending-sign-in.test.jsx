// @vitest-environment happy-dom
import { RequireAuth } from 'tokenlatch/react'
import { expect, it } from 'vitest'
import { ADMIN, sessionOf, VIEWER } from '../support/binding-sessions.js'
import { deferred } from '../support/fake-time.js'
import { render } from './render.jsx'

it.each([
  ['a guest', undefined, 'resolve', 'page', 0],
  ['a guest', undefined, 'reject', 'wait', 1],
  ['another user', VIEWER, 'resolve', 'page', 0],
])('RequireAuth waits for signIn(promise) over %s (%#)', async (_, stored, finish, text, trips) => {
  const { session, navigate } = await sessionOf(stored)
  const reply = deferred()
  const signingIn = session.signIn(reply.promise).catch(() => {})
  const { container, after } = await render(session, <RequireAuth loading="wait">page</RequireAuth>)
  expect([container.textContent, navigate.mock.calls]).toEqual(['wait', []])
  expect(await after(() => (reply[finish](ADMIN), signingIn))).toEqual([text])
  expect(navigate).toHaveBeenCalledTimes(trips)
})
