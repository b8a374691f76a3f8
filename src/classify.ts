import { readChallenge } from './challenge'
import type { Reply, Verdict } from './types/backend'
import { fieldsOf } from './values'

const NAMED = ['TOKEN_INVALID', 'AUTH_INVALID', 'ACCESS_TOKEN_EXPIRED'] as const

/** The default classifier. It knows 401 and 403, as the status or as the body's `code`, and OAuth's challenges. */
export function classify({ status, headers, body }: Reply): Verdict | undefined {
  const { code, error } = fieldsOf(body)
  const says = (expected: number): boolean => [status, code].some((value) => value === expected || value === `${expected}`)
  const challenge = readChallenge(headers['www-authenticate'])

  if (says(401)) {
    const named = NAMED.find((name) => name === error || name === code)
    if (named) return { code: named }
    if (challenge.error === 'insufficient_user_authentication') {
      return { code: 'STEP_UP_REQUIRED', requirement: challenge.acr_values }
    }
    // A password challenge says nothing about the token.
    const wantsPassword = ('basic' in challenge || 'digest' in challenge) && !('bearer' in challenge)
    return wantsPassword ? undefined : { code: 'ACCESS_TOKEN_EXPIRED' }
  }
  return says(403) ? { code: 'FORBIDDEN', requirement: challenge.scope } : undefined
}
