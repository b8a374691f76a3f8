import type { RequirementOf } from '../../src/access/requirement'
import type { Session } from '../../src/types/session'

/**
 * Add `session: typeof session` to this interface, and `useAuth()` knows your `User` type everywhere. Add `permissions`
 * and `roles` as unions of names, and a requirement with any other name does not compile.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Register {}

export type RegisteredUser = Register extends { session: Session<infer User> } ? User : unknown

/** A requirement, of the names in `Register`. */
export type Need = RequirementOf<Register>
