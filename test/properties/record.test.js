import fc from 'fast-check'
import { createSession, memoryStorage } from 'tokenlatch'
import { expect, test } from 'vitest'
import { settings } from './settings.js'
import { oddValues } from './text.js'

const FIELDS = [
  'v',
  'id',
  'gen',
  'userId',
  'run',
  'ended',
  'reason',
  'accessToken',
  'refreshToken',
  'receivedAt',
  'expiresAt',
  'hintAt',
  'refreshExpiresAt',
  'profile',
  'rev',
  '__proto__',
]
const PROFILE = { user: { name: 'admin' }, roles: ['admin'], permissions: [] }
const GRANT = { accessToken: 'access', refreshToken: 'refresh', accessTtlMs: 3_600_000, ...PROFILE }

function open(storage, cookie, report) {
  return createSession({
    apiUrl: 'https://api.example',
    platform: { storage, report },
    backend: { cookie, refresh: async () => GRANT },
  })
}

async function storedRecord() {
  const storage = memoryStorage()
  const session = open(storage)
  await session.signIn(GRANT)
  session.dispose()
  return storage.getItem('tokenlatch')
}

/** Junk, a real record cut short, and a real record with some fields replaced. */
function damaged(text) {
  const profiles = fc.record({ user: oddValues, roles: oddValues, permissions: oddValues }, { requiredKeys: [] })
  const changes = fc.array(
    fc.tuple(fc.constantFrom(...FIELDS), fc.oneof(oddValues, profiles, fc.constant(undefined))),
    { maxLength: 2 },
  )
  return fc.oneof(
    fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.json(),
      oddValues,
      fc.nat(text.length).map((length) => text.slice(0, length)),
    ),
    changes.map((entries) => JSON.stringify({ ...JSON.parse(text), ...Object.fromEntries(entries) })),
  )
}

test('whatever is stored, the session opens in a sound state, sends requests and can sign in', async () => {
  const texts = damaged(await storedRecord())
  const statuses = new Set()
  await fc.assert(
    fc.asyncProperty(texts, texts, fc.constantFrom(undefined, 'refresh', 'session'), async (record, marker, cookie) => {
      const storage = memoryStorage()
      storage.setItem('tokenlatch', record)
      storage.setItem('tokenlatch:cookie', marker)
      const reported = []
      const session = open(storage, cookie, (error) => reported.push(error))
      await session.ready

      const { status, roles, permissions, expiresAt = 0 } = session.getState()
      statuses.add(status)
      expect([...roles, ...permissions].filter((name) => typeof name !== 'string')).toEqual([])
      expect(expiresAt).toBeTypeOf('number')
      const send = async ({ headers }) => ({
        native: headers.Authorization ?? 'none',
        status: 200,
        headers: () => ({}),
      })
      expect(await session.execute({ url: 'https://api.example/orders', send })).toMatch(/^(none|Bearer [ -~]+)$/)

      await session.signIn(GRANT)
      const reopened = open(storage, cookie, (error) => reported.push(error))
      expect(reopened.getState()).toMatchObject({ status: 'signedIn', ...PROFILE })
      expect(reported).toEqual([])
      for (const each of [session, reopened]) each.dispose()
    }),
    settings,
  )
  expect([...statuses].sort()).toEqual(['signedIn', 'signedOut'])
})
