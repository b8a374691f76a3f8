// The manual's profile routes, against bodies that are modelled on each server's source or documentation.
import { readFileSync } from 'node:fs'
import { transformSync } from 'esbuild'
import { can } from 'tokenlatch/access'
import { syncProfile } from 'tokenlatch/profile'
import { expect, it } from 'vitest'
import { openApp, runBlock, useNetwork } from '../support/manual-app.js'

const PAGE = 'servers.md'
const ann = { id: 7, username: 'ann' }
const mail = { email: 'ann@example.com' }

/** For each row: its body, and what is read from it. */
const BODIES = {
  yudao: [
    { code: 0, data: { user: ann, roles: ['a'], permissions: ['b'], menus: [] } },
    { user: ann, roles: ['a'], permissions: ['b'] },
  ],
  JeecgBoot: [{ success: true, code: 0, result: { codeList: ['b'], menu: [] } }, { permissions: ['b'] }],
  SpringBlade: [{ code: 200, success: true, data: { id: '7', account: 'ann' } }, { user: { account: 'ann' } }],
  pig: [
    { code: 0, data: { ...ann, permissions: ['b'], roleList: [{ roleCode: 'a' }] } },
    { user: ann, roles: ['a'], permissions: ['b'] },
  ],
  'gin-vue-admin': [
    { code: 0, data: { userInfo: { ID: 7, authorityId: 888 } } },
    { user: { ID: 7 }, roles: ['888'] },
  ],
  vben: [
    { code: 0, data: { ...ann, roles: ['a'] } },
    { user: ann, roles: ['a'] },
  ],
  'pure-admin': [{ code: 0, data: { username: 'ann' } }, { user: { username: 'ann' } }],
  'soybean-admin': [
    { code: '0000', data: { userId: '7', roles: ['a'], buttons: ['b'] } },
    { user: { userId: '7' }, roles: ['a'], permissions: ['b'] },
  ],
  'Laravel Sanctum': [ann, { user: ann }],
  'Laravel jwt-auth': [ann, { user: ann }],
  'ASP.NET Core Identity': [{ ...mail, isEmailConfirmed: true }, { user: mail }],
  Directus: [{ data: { ...ann, status: 'active', role: 'a' } }, { user: ann, roles: ['a'] }],
  Strapi: [
    { ...ann, role: { type: 'a' } },
    { user: ann, roles: ['a'] },
  ],
  NestJS: [{ sub: 7, username: 'ann' }, { user: { sub: 7 } }],
  'better-auth': [{ session: { token: 'secret' }, user: ann }, { user: ann }],
  'FastAPI template': [
    { id: '7', is_superuser: true },
    { user: { id: '7' }, roles: ['admin'] },
  ],
  Firebase: [{ users: [{ localId: '7', ...mail }] }, { user: { id: '7', ...mail } }],
  Saleor: [{ data: { me: { ...mail, userPermissions: [{ code: 'b' }] } } }, { user: mail, permissions: ['b'] }],
}

const table = readFileSync(`docs/${PAGE}`, 'utf8').split('## Profile routes')[1]
const rows = [...table.matchAll(/^\| (.+?) \| .+ \| (?:None|`(\{.+)`) \|$/gm)].map(([, server, fields]) => [
  server,
  fields,
])

async function signedIn() {
  const { session } = openApp()
  await session.signIn({ accessToken: 'access-1' })
  return session
}

it('has a body for each row', () => {
  expect(rows.map(([server]) => server)).toEqual(Object.keys(BODIES))
})

it.each(rows)('reads the profile of %s', async (server, code = '{}') => {
  const session = await signedIn()
  const fields = new Function(transformSync(`return ${code}`, { loader: 'ts' }).code)()
  const [body, profile] = BODIES[server]
  await syncProfile(session, async () => body, { fields }).ready()
  expect(session.getState()).toMatchObject(profile)
})

it("lets RuoYi's administrator do anything", async () => {
  const session = await signedIn()
  useNetwork(async () => Response.json({ code: 200, user: ann, roles: ['admin'], permissions: ['*:*:*'] }))
  await runBlock(PAGE, 'Profile routes', { session }).profile.ready()
  expect(can(session.getState(), 'dashboard')).toBe(true)
})

it("joins vben's two routes", async () => {
  const session = await signedIn()
  const api = { get: async (url) => ({ data: url === '/auth/codes' ? { code: 0, data: ['b'] } : BODIES.vben[0] }) }
  await runBlock('access.md', 'Two routes', { session, api }).profile.ready()
  expect(session.getState()).toMatchObject({ user: ann, roles: ['a'], permissions: ['b'] })
})
