import fc from 'fast-check'
import { classify } from 'tokenlatch'
import { expect, test } from 'vitest'
import { settings } from './settings.js'
import { oddValues, textOf } from './text.js'

const verdictOn = (status, challenge, body) => classify({ status, headers: { 'www-authenticate': challenge }, body })

test('any challenge and body give a verdict or none', () => {
  const challenges = textOf(
    'Bearer',
    'Basic',
    'error',
    'scope',
    'acr_values',
    'insufficient_user_authentication',
    '__proto__',
    '=',
    '=',
    '"',
    '\\',
    ',',
    ' ',
  )
  const bodies = fc.oneof(oddValues, fc.record({ code: oddValues, error: oddValues }))
  fc.assert(
    fc.property(fc.constantFrom(200, 401, 403), challenges, bodies, (status, challenge, body) => {
      const { code, requirement = '' } = verdictOn(status, challenge, body) ?? {}
      expect([undefined, 'ACCESS_TOKEN_EXPIRED', 'STEP_UP_REQUIRED', 'FORBIDDEN']).toContain(code)
      expect(requirement).toBeTypeOf('string')
    }),
    settings,
  )
})

test('what a quoted description says changes nothing', () => {
  const quoted = fc
    .string({
      unit: fc.constantFrom('Basic', 'error=insufficient_user_authentication', 'acr_values=x', '"', '\\', ',', ' '),
    })
    .map((text) => `error_description="${text.replace(/["\\]/g, '\\$&')}"`)
  fc.assert(
    fc.property(quoted, (description) => {
      expect(verdictOn(401, `Bearer error="invalid_token", ${description}`)).toEqual({ code: 'ACCESS_TOKEN_EXPIRED' })
      expect(
        verdictOn(401, `Bearer acr_values="mfa", ${description}, error="insufficient_user_authentication"`),
      ).toEqual({ code: 'STEP_UP_REQUIRED', requirement: 'mfa' })
    }),
    settings,
  )
})
