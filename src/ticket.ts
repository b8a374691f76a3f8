import { AuthError, type ErrorDetails } from './errors'
import type { SessionRecord } from './record'
import type { Prompt } from './step-up'
import type { Verdict } from './types/backend'
import type { RequestEvent } from './types/events'

/** What the gate knows of one request. */
export interface Ticket {
  event: RequestEvent
  /** The request's whole URL. */
  service: string | undefined
  isOptional: boolean
  /** The identity's era, and the number of declined reauthentications, when it started. */
  era: number
  declines: number
  /** It started while `reauthenticate` was running, and so may not wait for ever. */
  isLatecomer: boolean
  /** Its limited wait is over. */
  isOverdue?: boolean
  /** Somebody was signed in when it started. */
  isOwned?: boolean
  /** What it carries, or last carried. Undefined for a guest. */
  record?: SessionRecord
  /** The number of closed step-up prompts when it was last let through. */
  sentAt: number
  /** Its last refusal, and the transport's reply that held it. */
  verdict?: Verdict
  response?: unknown
  hasWaited?: boolean
  /** The version of the token from the refresh that it waited for. */
  fresh?: string
  prompt?: Prompt
}

export const errorFor = (ticket: Ticket, code: AuthError['code'], details?: ErrorDetails): AuthError =>
  new AuthError(code, details, ticket.response)
