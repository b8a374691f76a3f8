import { decodeBase64Url } from '../base/jwt'
import { fieldsOf, merge } from '../base/values'
import type { Reply, Verdict } from '../types/backend'

/** A challenge's parameters by name. A scheme such as `bearer` is among them, with no value. */
type Challenge = Record<string, string | undefined>

const NAMED_CODES = ['TOKEN_INVALID', 'AUTH_INVALID', 'ACCESS_TOKEN_EXPIRED'] as const

function readChallenge(headers: Reply['headers']): Challenge {
  const text = headers['www-authenticate'] || ''
  const parameter = /([\w-]+)(?:\s*=\s*(?:"((?:\\.|[^"\\])*)"?|([^\s,]*)))?/g
  const challenge: Challenge = {}
  for (let match = parameter.exec(text); match; match = parameter.exec(text)) {
    const [, name = '', quoted, bare] = match
    challenge[name.toLowerCase()] = quoted || bare
  }
  return challenge
}

/** Entra sends them as base64, and the authorization request takes them as JSON. */
function decodeClaims(claims: string): string {
  if (claims.startsWith('{')) return claims.replace(/\\(.)/g, '$1')
  try {
    return decodeBase64Url(claims.replace(/\+/g, '-').replace(/\//g, '_').replace(/=/g, ''))
  } catch {
    return claims
  }
}

function stepUpIn({ error, acr_values: acrValues, max_age: maxAge = '', claims }: Challenge): Verdict | undefined {
  if (error !== 'insufficient_user_authentication' && error !== 'insufficient_claims') return undefined
  return merge<Verdict>(
    { code: 'STEP_UP_REQUIRED', requirement: acrValues ?? claims },
    { maxAge: /^\d+$/.test(maxAge) ? Number(maxAge) : undefined, claims: claims && decodeClaims(claims) },
  )
}

function classifyUnauthorized({ headers, body }: Reply): Verdict | undefined {
  const { code, error } = fieldsOf(body)
  const named = NAMED_CODES.find((name) => name === error || name === code)
  if (named) return { code: named }

  const challenge = readChallenge(headers)
  const stepUp = stepUpIn(challenge)
  if (stepUp) return stepUp
  // A password challenge says nothing about the token.
  const asksForPassword = ('basic' in challenge || 'digest' in challenge) && !('bearer' in challenge)
  return asksForPassword ? undefined : { code: 'ACCESS_TOKEN_EXPIRED' }
}

/** The default classifier. It knows 401 and 403, as the status or as the body's `code`, and OAuth's challenges. */
export function classify(reply: Reply): Verdict | undefined {
  const { code } = fieldsOf(reply.body)
  const says = (status: number): boolean => reply.status === status || code === status || code === `${status}`
  if (says(401)) return classifyUnauthorized(reply)
  if (!says(403)) return undefined
  const challenge = readChallenge(reply.headers)
  const stepUp = challenge.error === 'insufficient_claims' ? stepUpIn(challenge) : undefined
  return stepUp ?? { code: 'FORBIDDEN', requirement: challenge.scope }
}

/** A refusal that leads to the login page is one of two kinds. */
export const endingCodeOf = ({ code }: Verdict): 'AUTH_INVALID' | 'TOKEN_INVALID' =>
  code === 'TOKEN_INVALID' ? code : 'AUTH_INVALID'
