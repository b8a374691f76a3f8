import { fieldsOf } from '../base/values'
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

function classifyUnauthorized({ headers, body }: Reply): Verdict | undefined {
  const { code, error } = fieldsOf(body)
  const named = NAMED_CODES.find((name) => name === error || name === code)
  if (named) return { code: named }

  const challenge = readChallenge(headers)
  if (challenge.error === 'insufficient_user_authentication') {
    return { code: 'STEP_UP_REQUIRED', requirement: challenge.acr_values }
  }
  // A password challenge says nothing about the token.
  const asksForPassword = ('basic' in challenge || 'digest' in challenge) && !('bearer' in challenge)
  return asksForPassword ? undefined : { code: 'ACCESS_TOKEN_EXPIRED' }
}

/** The default classifier. It knows 401 and 403, as the status or as the body's `code`, and OAuth's challenges. */
export function classify(reply: Reply): Verdict | undefined {
  const { code } = fieldsOf(reply.body)
  const says = (status: number): boolean => reply.status === status || code === status || code === `${status}`
  if (says(401)) return classifyUnauthorized(reply)
  if (says(403)) return { code: 'FORBIDDEN', requirement: readChallenge(reply.headers).scope }
  return undefined
}

/** A refusal that leads to the login page is one of two kinds. */
export const endingCodeOf = ({ code }: Verdict): 'AUTH_INVALID' | 'TOKEN_INVALID' =>
  code === 'TOKEN_INVALID' ? code : 'AUTH_INVALID'
