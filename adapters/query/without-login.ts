// After a sign-out, the queries on screen are fetched again as a guest. Only the server knows which are public, and the
// refusal of a private one must not send to the login page someone who has just left. `authMode: 'optional'` says that,
// but a query function cannot be handed an option. So the session's `execute` adds it until the next task, by when every
// HTTP client has started its request.
import { AuthError } from '../../src/base/errors'
import type { Exchange } from '../../src/types/exchange'
import type { Session } from '../../src/types/session'
import { pause } from '../pause'
import { connectionOf } from '../routing/find-connection'

const LEAVING_MS = 3000

/** An optional request hands a guest the refusal as a response, which a query would take for its data. */
async function executeAsOptional<Native>(
  session: Session,
  execute: Session['execute'],
  exchange: Exchange<Native>,
): Promise<Native> {
  let requestId: number | undefined
  let isRefused = false
  const stopNaming = session.on('sent', ({ id }) => {
    requestId ??= id
  })
  const replying = execute({ ...exchange, authMode: 'optional' })
  stopNaming()
  const stopListening = session.on('refused', ({ id }) => {
    isRefused ||= id === requestId
  })
  const native = await replying.finally(stopListening)
  if (!isRefused || session.getSignInId()) return native
  // A router is about to leave a guarded page, which would show the error meanwhile. It may be waiting for this query.
  const connection = connectionOf(session)
  if (connection) await Promise.race([connection.whenSettled(), pause(LEAVING_MS)])
  throw new AuthError('AUTH_INVALID', {}, native)
}

const wrapped = (): symbol => Symbol.for('tokenlatch.withoutLogin')

/** A guest's requests that start in this task reject if they are refused, and lead to no login page or dialog. */
export function withoutLoginForNow(session: Session): void {
  const { execute } = session
  if (wrapped() in execute) return
  const wrapper: Session['execute'] = (exchange) => {
    const isRequired = (exchange.authMode ?? 'required') === 'required'
    const isGuest = session.getState().status === 'signedOut'
    return isRequired && isGuest ? executeAsOptional(session, execute, exchange) : execute(exchange)
  }
  session.execute = Object.assign(wrapper, { [wrapped()]: true })
  setTimeout(() => {
    if (session.execute === wrapper) session.execute = execute
  })
}
