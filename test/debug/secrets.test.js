import { expect, it } from 'vitest'
import { API, open } from '../support/sessions.js'
import { countingStorage } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf } from '../support/fake-time.js'
import { logged, loggedIn } from './logged.js'

// Short and wordlike, so that only knowing them can hide them.
const TOKENS = { accessToken: 'swordfish', refreshToken: 'open/sesame?' }
const SPELLINGS = /swordfish|sesame/
const ok = () => 200
const ignore = () => {}

it.each([
  `${API}/files/swordfish/1`,
  `${API}/files?token=swordfish`,
  `${API}/files#swordfish`,
  `${API}/auth/${encodeURIComponent(TOKENS.refreshToken)}`,
  `${API}/auth/${TOKENS.refreshToken}`,
  'https://other.test/swordfish',
  'https://swordfish.other.test/',
  'https://swordfish@other.test/',
])('keeps the tokens out of %s', async (url) => {
  const app = await loggedIn({ publicPaths: ['/auth/**'] }, TOKENS)
  await app.request(ok, { url })
  expect(app.lines().length).toBeGreaterThan(0)
  expect(app.all.join()).not.toMatch(SPELLINGS)
})

it("keeps them out of a server's reason, after the session has dropped them", async () => {
  const classify = ({ body }) => ({ code: 'TOKEN_INVALID', reason: body, service: '/files/swordfish' })
  const app = await loggedIn({ backend: { classify } }, TOKENS)
  await app.request(() => ({ status: 401, body: 'bad token swordfish' })).catch(ignore)
  expect(app.lines().filter((line) => line.includes('bad token ***'))).toHaveLength(3)
  expect(app.all.join()).not.toMatch(SPELLINGS)
})

it("keeps a replaced token out of a late request's error", async () => {
  const app = await loggedIn({ backend: { refresh: async () => ({ accessToken: 'marlin' }) } }, TOKENS)
  const reply = deferred()
  const late = app.request(() => reply.promise)
  await app.session.refresh()
  reply.reject(new Error('Neither swordfish nor marlin got through'))
  await late.catch(ignore)
  expect(app.lines().pop()).toContain('Neither *** nor *** got through')
})

it('knows the tokens of a stored session before any request is sent', async () => {
  const storage = countingStorage()
  const backend = { refresh: async () => ({ accessToken: 'marlin' }) }
  await open({ storage, backend }).session.signIn({ ...TOKENS, accessTtlMs: 1000 })
  await advance(2000)
  const app = logged({ storage, backend })
  await outcomeOf(app.request(ok, { url: `${API}/files/swordfish` }))
  expect(app.lines()).toContain(`#1 ${API}/files/*** waits in the queue.`)
})

it.each([
  ['/reset/0f8fad5b-d9cb-469f-a165-70867728950e', '/reset/***'],
  ['/verify/eyJhbGciOiJub25lIn0.e30.c2ln', '/verify/***'],
  ['/user/getUserPermissionByToken', '/user/getUserPermissionByToken'],
  ['/orders/20261221', '/orders/20261221'],
])('shows %s, which the session has never seen, as %s', async (path, shown) => {
  const app = logged()
  await app.request(ok, { url: API + path })
  expect(app.lines()[1]).toContain(`${API}${shown}:`)
})

it('shows no text from a body', async () => {
  const app = await loggedIn({ backend: { envelope: true } }, TOKENS)
  await app.request(() => ({ status: 200, body: { code: 'one-time-code', msg: 'Hello' } }))
  expect(app.lines()[1]).toBe('#1 HTTP 200: not an auth failure.')
})
