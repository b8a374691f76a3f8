// The descriptions in the manual's list of servers, against models. test/real-servers has those that are run for real.
import { expect, it } from 'vitest'
import { useNetwork } from '../support/manual-app.js'
import { appFor, checkServer, passTime } from '../support/server-checks.js'
import { adminModels } from './servers/admin-models.js'
import { frameworkModels } from './servers/framework-models.js'
import { ok, reply, startModel } from './servers/model.js'
import { workedExample } from './servers/worked-example.js'

const models = { ...adminModels, ...frameworkModels, 'A worked example': workedExample }
const HOUR_MS = 3_600_000

for (const [heading, model] of Object.entries(models)) {
  checkServer(heading, () => startModel(model), {
    refreshes: !!model.refresh,
    revokes: !!model.logout && !model.logout.revokesNothing,
    ignoresStaleLogout: heading === 'pig',
    tellsForbidden: heading !== 'SpringBlade',
  })
}

async function signedIn(heading, changes) {
  const server = startModel({ ...models[heading], ...changes })
  const app = appFor(heading, server)
  await app.logIn()
  return { server, app }
}

it.each([
  ['RuoYi-Vue', undefined],
  ['RuoYi-Cloud', undefined],
  ['RuoYi-Vue-Plus', 168],
  ['JeecgBoot', undefined],
  ['SpringBlade', 1],
  ['pig', 1],
  ['pure-admin', undefined],
  ['Laravel Sanctum', undefined],
  ['ASP.NET Core Identity', 1],
  ['Directus', 0.25],
  ['A worked example', 2],
])('gives the token of %s a lifetime of %s hours', async (heading, hours) => {
  const { expiresAt } = (await signedIn(heading)).app.session.getState()
  expect(expiresAt && Math.round(((expiresAt - Date.now()) / HOUR_MS) * 100) / 100).toBe(hours)
})

it.each([
  ['JeecgBoot', { user: { id: '7', username: 'ann' } }],
  ['SpringBlade', { roles: ['editor', 'user'] }],
  ['gin-vue-admin', { user: { ID: 7, userName: 'ann' } }],
  ['vben', { user: { id: 7, username: 'ann' }, roles: ['user'] }],
  ['pure-admin', { user: { username: 'ann' }, roles: ['admin'], permissions: ['*'] }],
  ['Strapi', { user: { id: 7, username: 'ann' } }],
])('reads the profile of %s', async (heading, profile) => {
  expect((await signedIn(heading)).app.session.getState()).toMatchObject(profile)
})

it.each([
  ['7777', 'dialog'],
  ['8888', undefined],
])("gives soybean-admin's code %s the reason %s", async (code, reason) => {
  const { server, app } = await signedIn('soybean-admin', { refused: () => ok({ code, msg: '', data: null }) })
  server.revoke()
  await app.outcome('/orders')
  expect(app.events('signedOut')).toEqual([{ why: 'AUTH_INVALID', reason, remote: false }])
})

it.each([
  ['USER_DISABLED', 'AUTH_INVALID', 'USER_DISABLED'],
  ['API key not valid. Please pass a valid API key.', 'REFRESH_FAILED', 'outage'],
])("takes Firebase's %s for %s", async (message, code, reason) => {
  const refused = () => reply(400, { error: { code: 400, message } }, { 'retry-after': '600' })
  const { server, app } = await signedIn('Firebase', { refresh: { ...models.Firebase.refresh, refused } })
  server.revoke()
  await expect(app.get('/orders')).rejects.toMatchObject({ code, reason })
})

it("sends JeecgBoot's token after its exp", async () => {
  const { app } = await signedIn('JeecgBoot')
  passTime(100 * HOUR_MS)
  expect(await app.outcome('/orders')).toBe('served')
})

it("ends a SpringBlade session with its refresh token's lifetime, and keeps it through a 500 before that", async () => {
  const { server, app } = await signedIn('SpringBlade')
  server.expire()
  server.expire('refresh')
  expect([await app.outcome('/orders'), app.status()]).toEqual(['REFRESH_FAILED', 'signedIn'])
  passTime(8 * 24 * HOUR_MS)
  expect([await app.outcome('/orders'), app.status()]).toEqual(['AUTH_INVALID', 'signedOut'])
})

it('keeps a pig session whose client is set up wrongly', async () => {
  const refused = () => reply(401, { code: 1, data: 'invalid_client' }, { 'retry-after': '600' })
  const { app } = await signedIn('pig', { refresh: { ...models.pig.refresh, tokenIn: () => undefined, refused } })
  await expect(app.session.refresh()).rejects.toThrow(/REFRESH_FAILED.*invalid_client/)
  expect(app.status()).toBe('signedIn')
})

it("takes gin-vue-admin's new token from a header", async () => {
  const { app } = await signedIn('gin-vue-admin')
  useNetwork(async () => Response.json({}, { headers: { 'new-token': 'renewed-1' } }))
  await app.get('/orders', { method: 'POST' })
  expect(await app.session.getToken()).toBe('renewed-1')
})

it("renews jwt-auth's token day after day, and never sends one twice", async () => {
  const { server, app } = await signedIn('Laravel jwt-auth')
  for (const day of [1, 2, 3]) {
    server.expire()
    passTime(24 * HOUR_MS)
    expect([await app.burst(), server.refreshes()]).toEqual([Array(8).fill('served'), day])
  }
})

it('keeps a dead jwt-auth session whose refresh route does not catch JWTException', async () => {
  const refused = () => reply(500, { message: 'Server Error' }, { 'retry-after': '600' })
  const { server, app } = await signedIn('Laravel jwt-auth', {
    refresh: { ...models['Laravel jwt-auth'].refresh, refused },
  })
  server.revoke()
  expect([await app.outcome('/orders'), app.status(), app.platform.navigations]).toEqual([
    'REFRESH_FAILED',
    'signedIn',
    [],
  ])
})

it('does not take the bare text of a failed vben refresh for a token', async () => {
  const { app } = await signedIn('vben', { refresh: { ...models.vben.refresh, granted: () => ok('Forbidden') } })
  const before = await app.session.getToken()
  await expect(app.session.refresh()).rejects.toThrow(/REFRESH_FAILED/)
  expect(await app.session.getToken()).toBe(before)
})
