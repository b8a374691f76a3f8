import { AuthError, type ErrorDetails } from '../base/errors'
import type { Core, Ticket } from '../types/core'
import type { Url } from '../base/url'

export const issueTicket = (core: Core, url?: Url, isOptional?: boolean): Ticket => ({
  event: { id: ++core.tick, url: url ? url.origin + url.path : '' },
  service: url && url.origin + url.path + url.rest,
  isOptional,
  era: core.era,
})

export const errorFor = (ticket: Ticket, code: AuthError['code'], details?: ErrorDetails): AuthError =>
  new AuthError(code, details, ticket.response)
