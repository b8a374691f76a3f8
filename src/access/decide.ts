import type { SessionState } from '../types/session'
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
