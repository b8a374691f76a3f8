import { merge } from '../../base/values'
import { lastWordOf } from '../../http/token-prefix'
import type { Grant, Report } from '../../types/backend'
import type { Description } from './description'
import { readProfile } from './profile'
import { readTimes } from './times'
import { describedToken, tokenCandidates } from './tokens'

export type FoundTokens = Pick<Grant, 'accessToken' | 'refreshToken'>

/** Whatever in the body may be a token, chosen or not. */
function secretsIn(body: unknown, { fields = {} }: Description, tokens: FoundTokens): string[] {
  const candidates = [...tokenCandidates('accessToken', body), ...tokenCandidates('refreshToken', body)]
  const described = [fields.accessToken, fields.refreshToken].map((field) => describedToken(field, body))
  const secrets = [...Object.values(tokens), ...described, ...candidates.map(({ value }) => value)]
  return secrets.filter(Boolean) as string[]
}

/** A token that renews itself is its own refresh token, and so is spent once, like any other. */
export function withOwnRefreshToken(tokens: FoundTokens, { selfRefreshing }: Description): FoundTokens {
  return selfRefreshing ? { ...tokens, refreshToken: lastWordOf(tokens.accessToken) } : tokens
}

/** The tokens, with the times and the profile that came with them. */
export function grantFrom(body: unknown, tokens: FoundTokens, description: Description, report: Report): Grant {
  const { fields = {} } = description
  const profile = readProfile(fields, body, secretsIn(body, description, tokens), report)
  return merge<Grant>(withOwnRefreshToken(tokens, description), readTimes(fields, body), profile)
}
