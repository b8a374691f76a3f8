import type { Session, SessionState } from '../types/session'
import { can } from './can'
import type { Requirement } from './requirement'

export type RouteDecision = 'allow' | 'login' | 'forbidden'

export type Visitor = Pick<SessionState, 'status' | 'roles' | 'permissions'>

/** The answer for something that needs a sign-in, and perhaps more. A wrong requirement throws for guests too. */
export function decide(visitor: Visitor, need: Requirement = {}): RouteDecision {
  const isMet = can(visitor, need)
  if (visitor.status !== 'signedIn') return 'login'
  return isMet ? 'allow' : 'forbidden'
}

/** `can`, for the bindings: false for everything until someone is signed in. */
export const permits = (visitor: Visitor, need: Requirement): boolean =>
  can(visitor, need) && visitor.status === 'signedIn'

export const firstRefusal = (decisions: RouteDecision[]): RouteDecision =>
  decisions.find((decision) => decision !== 'allow') ?? 'allow'

/**
 * For a user who may not open a page: the path to go to, or whether to open it all the same. The app's page for this case
 * is open to all. The default, '/', is not, and going there again would loop.
 */
export function answerForbidden(isAt: (path: string) => boolean, forbiddenPath: string | undefined): string | boolean {
  const target = forbiddenPath ?? '/'
  return isAt(target) ? Boolean(forbiddenPath) : target
}

/**
 * The return address after a sign-out on purpose, when the open page must not become the next user's. The session drops
 * a return address that is the login page.
 */
export const noReturnAddress = (session: Session): string => session.getLoginUrl?.('') ?? '/'
