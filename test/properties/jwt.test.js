import fc from 'fast-check'
import { createSession, memoryStorage } from 'tokenlatch'
import { expect, test } from 'vitest'
import { readClaims } from '../../src/base/jwt'
import { settings } from './settings.js'
import { oddValues, textOf } from './text.js'

const jwtOf = (payload) => `e30.${Buffer.from(payload).toString('base64url')}.signature`

test('gives an object for anything', () => {
  const tokens = fc.oneof(
    fc.anything(),
    textOf('.', '.', '=', 'e30', 'bnVsbA', '_', '-', '%'),
    fc.uint8Array().map(jwtOf),
    fc.json().map(jwtOf),
  )
  fc.assert(
    fc.property(tokens, (token) => void expect(readClaims(token)).toBeInstanceOf(Object)),
    settings,
  )
})

test("reads the claims that Node's own base64 and UTF-8 wrote", () => {
  const text = fc.string({ unit: 'binary' })
  const payloads = fc
    .dictionary(text, fc.oneof(text, fc.integer()), { maxKeys: 4 })
    .map((claims) => JSON.stringify(claims))
  fc.assert(
    fc.property(payloads, (payload) => void expect(JSON.stringify(readClaims(jwtOf(payload)))).toBe(payload)),
    settings,
  )
})

test('no claim stops a sign-in, or keeps it from opening again', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ exp: oddValues, iat: oddValues, sub: oddValues }, { requiredKeys: [] }),
      async (claims) => {
        const options = {
          apiUrl: 'https://api.example',
          platform: { storage: memoryStorage() },
          backend: { refresh: async () => null },
        }
        const session = createSession(options)
        await session.signIn({ accessToken: jwtOf(JSON.stringify(claims)), refreshToken: 'refresh' })
        const reopened = createSession(options)
        expect(reopened.getState().status).toBe('signedIn')
        for (const each of [session, reopened]) each.dispose()
      },
    ),
    settings,
  ))
