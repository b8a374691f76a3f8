// @vitest-environment happy-dom
import { expect, it } from 'vitest'
import { ADMIN, sessionOf, VIEWER } from '../support/binding-sessions.js'
import { deferred } from '../support/fake-time.js'
import { guardedRouter } from './mount.js'

it.each([
  ['a guest', undefined, 'resolve', '/admin'],
  ['a guest', undefined, 'reject', '/login'],
  ['another user', VIEWER, 'resolve', '/admin'],
  ['another user', VIEWER, 'reject', '/403'],
])('the guard waits for signIn(promise) over %s (%#)', async (_, stored, finish, path) => {
  const { session } = await sessionOf(stored)
  const reply = deferred()
  session.signIn(reply.promise).catch(() => {})
  const { visited, started } = guardedRouter(session, { loginPath: '/login', forbiddenPath: '/403' }, '/admin')
  await new Promise((resolve) => setTimeout(resolve))
  expect(visited).toEqual([])
  reply[finish](ADMIN)
  await started
  expect(visited).toEqual([path])
})
