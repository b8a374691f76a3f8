// Each fixture is what a release wrote. Add files for a new format, and never change or remove one.
import { createDecipheriv, hkdfSync } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { createSession, memoryStorage } from 'tokenlatch'
import { encryptedStorage } from 'tokenlatch/encrypted'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'

const folder = new URL('../fixtures/stored/', import.meta.url)
const readFixture = (name) => JSON.parse(readFileSync(new URL(name, folder), 'utf8'))

function launch({ now, stored, secret, runId, cookie }) {
  vi.useFakeTimers({ now })
  const raw = memoryStorage()
  for (const [key, value] of Object.entries(stored)) raw.setItem(key, value)
  // A refresh would succeed, so a session that opens as signed out has not tried one.
  const backend = { cookie, refresh: async () => ({ accessToken: 'refreshed' }), signOut: vi.fn() }
  const storage = secret ? encryptedStorage(raw, { secret }) : raw
  const session = createSession({
    platform: { storage: raw, runId: () => runId },
    storage,
    backend,
    apiUrl: 'https://api.example.com',
  })
  onTestFinished(() => session.dispose())
  return { session, backend, raw }
}

afterEach(() => vi.useRealTimers())

describe('the stored format', () => {
  it.each(readdirSync(folder))('opens %s', async (name) => {
    const fixture = readFixture(name)
    const { session, backend } = launch(fixture)
    await session.ready
    const { state, tokens } = fixture.opens
    expect(session.getState()).toEqual({ roles: [], permissions: [], ...state })
    if (!tokens) return
    await session.signOut()
    const [{ accessToken, refreshToken, logoutHint }] = backend.signOut.mock.lastCall
    expect({ accessToken, refreshToken, logoutHint }).toEqual(tokens)
  })

  it('honours the stamps and the run that are stored', () => {
    const plain = readFixture('v1-plain.json')
    const statusOf = (fixture) => launch(fixture).session.getState().status
    expect([6, 8].map((days) => statusOf({ ...plain, now: plain.now + days * 86_400_000 }))).toEqual([
      'signedIn',
      'signedOut',
    ])
    expect(statusOf({ ...readFixture('v1-not-remembered.json'), runId: 'another' })).toBe('signedOut')
  })

  it('leaves a later version in place, and keeps unknown fields of its own version', async () => {
    const plain = readFixture('v1-plain.json')
    const withFields = (fields) => ({
      tokenlatch: JSON.stringify({ ...JSON.parse(plain.stored.tokenlatch), ...fields }),
    })
    const later = launch({ ...plain, stored: withFields({ v: 2 }) })
    expect([later.session.getState().status, later.raw.getItem('tokenlatch')]).toEqual([
      'signedOut',
      withFields({ v: 2 }).tokenlatch,
    ])

    const { session, raw } = launch({ ...plain, stored: withFields({ added: 1 }) })
    await session.refresh()
    expect(JSON.parse(raw.getItem('tokenlatch'))).toMatchObject({ added: 1, gen: 2 })
  })

  it('is encrypted as documented, going by Node’s own HKDF and AES', () => {
    const { secret, stored, opens } = readFixture('v1-encrypted.json')
    const key = Buffer.from(hkdfSync('sha256', secret, 'tokenlatch', 'encryptedStorage v1', 64))
    const bytes = Buffer.from(stored.tokenlatch.replace(/^tle1\./, ''), 'base64url')
    // RFC 5297, section 2.6: the tag, less two bits, is the counter, and the second half of the key encrypts.
    const counter = bytes.subarray(0, 16).map((byte, at) => (at === 8 || at === 12 ? byte & 0x7f : byte))
    const text = createDecipheriv('aes-256-ctr', key.subarray(32), counter).update(bytes.subarray(16))
    expect(JSON.parse(text)).toMatchObject({ v: 1, ...opens.tokens })
  })
})
