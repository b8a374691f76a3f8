import { readClaims } from '../base/jwt'
import { positive, toId } from '../base/values'

/** In order of trust: a new token may well have a shorter life, and some servers keep the first `iat`. */
const TIME_CLAIMS = ['iat', 'nbf', 'exp']

/** Whether its claims show that a JWT is no renewal of the current one: it is another user's, or older. */
export function isStaleJwt(offeredToken: string, currentToken: string | undefined): boolean {
  const offered = readClaims(offeredToken)
  const current = readClaims(currentToken)
  const [offeredUser, currentUser] = [toId(offered.sub), toId(current.sub)]
  if (offeredUser && currentUser && offeredUser !== currentUser) return true

  for (const claim of TIME_CLAIMS) {
    const [offeredAt, currentAt] = [positive(offered[claim]), positive(current[claim])]
    if (offeredAt && currentAt && offeredAt !== currentAt) return offeredAt < currentAt
  }
  return false
}
