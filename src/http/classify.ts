import type { Reply, Verdict } from '../types/backend'
import { fieldsOf } from '../base/values'

/** The default classifier. It knows 401 and 403, as the status or as the body's `code`, and OAuth's challenges. */
export function classify({ status, headers, body }: Reply): Verdict | undefined {
  const { code, error } = fieldsOf(body)
  const isUnauthorized = status === 401 || code === 401 || code === '401'
  if (!isUnauthorized && status !== 403 && code !== 403 && code !== '403') return undefined

  // The challenge's parameters by name. A scheme such as `bearer` is among them, with no value.
  const challenge: Record<string, string | undefined> = {}
  const part = /([\w-]+)(?:\s*=\s*(?:"((?:\\.|[^"\\])*)"?|([^\s,]*)))?/g
  for (let match; (match = part.exec(headers['www-authenticate'] || ''));) {
    challenge[(match[1] as string).toLowerCase()] = match[2] || match[3]
  }

  if (!isUnauthorized) return { code: 'FORBIDDEN', requirement: challenge.scope }
  const named = (['TOKEN_INVALID', 'AUTH_INVALID', 'ACCESS_TOKEN_EXPIRED'] as const).find(
    (name) => name === error || name === code,
  )
  if (named) return { code: named }
  if (challenge.error === 'insufficient_user_authentication')
    return { code: 'STEP_UP_REQUIRED', requirement: challenge.acr_values }
  // A password challenge says nothing about the token.
  return ('basic' in challenge || 'digest' in challenge) && !('bearer' in challenge)
    ? undefined
    : { code: 'ACCESS_TOKEN_EXPIRED' }
}
