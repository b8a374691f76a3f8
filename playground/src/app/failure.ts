import { isAuthError } from 'tokenlatch'
import { ReplyError } from './reply-error'

/** A failed request, as a page puts it to the user. */
export const describeFailure = (error: unknown): string =>
  isAuthError(error) || error instanceof ReplyError ? error.message : 'The server cannot be reached.'
