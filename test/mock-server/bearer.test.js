import { defineBackend } from 'tokenlatch/backends'
import { expect, it } from 'vitest'
import { openApp, startServer } from '../support/manual-app.js'
import { bearer, start } from './wire.js'

const logOf = (server) => server.requests.map(({ path, status }) => `${path} ${status}`)

async function signIn(options) {
  const server = startServer('bearer', options)
  const app = openApp(defineBackend({ refresh: '/auth/refresh', logout: '/auth/logout' }))
  await app.session.signIn(server.login())
  return { ...app, server }
}

it('logs in with a password, and answers a wrong one with 401', async () => {
  const { call } = start('bearer')
  const logIn = (password) => call('/auth/login', { json: { username: 'viewer', password } })
  expect((await logIn('viewer')).body).toEqual({
    accessToken: expect.any(String),
    refreshToken: expect.any(String),
    user: { id: '2', username: 'viewer', roles: ['viewer'], permissions: ['*.read'] },
  })
  expect(await logIn('admin')).toMatchObject({ status: 401, body: { message: 'Wrong username or password.' } })
})

it('takes a refresh token once, and only as JSON', async () => {
  const { server, call, outcomes } = start('bearer')
  const { refreshToken } = server.login()
  for (const encoding of ['form', 'json', 'json']) await call('/auth/refresh', { [encoding]: { refreshToken } })
  expect(outcomes()).toEqual(['missing', 'ok', 'reused'])
  expect(server.requests.map(({ status }) => status)).toEqual([401, 200, 401])
})

it('answers a missing permission with 403', async () => {
  const { server, call } = start('bearer', { routes: { '/users': { role: 'admin' } } })
  expect((await call('/users', bearer(server.login('viewer').accessToken))).status).toBe(403)
})

it("fits defineBackend's defaults, and tells of expiry only by a 401", async () => {
  const { server, session, get } = await signIn({ routes: { '/orders': { reply: () => ['Tea'] } } })
  expect(session.getState()).toMatchObject({ user: { username: 'admin' }, roles: ['admin'] })
  server.expire()
  expect(await get()).toEqual(['Tea'])
  expect(logOf(server)).toEqual(['/orders 401', '/auth/refresh 200', '/orders 200'])
})

it('logs out only with a live token', async () => {
  const { server, session } = await signIn()
  server.expire()
  await session.signOut()
  expect(logOf(server)).toEqual(['/auth/logout 401', '/auth/refresh 200', '/auth/logout 200'])
})
