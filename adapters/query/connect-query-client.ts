// No cached data or waiting mutation outlives its user's sign-in. A guest counts as a user. The launch is no change:
// what the cache gets while the session loads belongs to whoever turns out to be there.
import { expect } from '../../src/base/check-options'
import { misuse } from '../../src/base/errors'
import { fieldsOf, isFunction } from '../../src/base/values'
import type { Session } from '../../src/types/session'
import { checkSession } from '../check-session'
import type { Connection } from './connection'
import { watchMutations } from './mutations'
import { watchQueries } from './queries'
import type { Client } from './tanstack'

/** The QueryClient of TanStack Query 5, from any of its packages. */
interface QueryClient {
  getQueryCache(): object
  getMutationCache(): object
}

const CLIENT_METHODS = ['getQueryCache', 'getMutationCache', 'defaultQueryOptions']

/**
 * At each change of user, empties the cache, drops the mutations, and fetches what is on screen again. It also stops
 * retries of an AuthError that would come again. Call it before the client is used. Gives the function that undoes it.
 */
export function connectQueryClient(client: QueryClient, session: Session): () => void {
  const isClient = CLIENT_METHODS.every((name) => isFunction(fieldsOf(client)[name]))
  expect(isClient, "connectQueryClient's first argument", "TanStack Query's QueryClient")
  // This method tells the version. Early releases of 5 keep private what the adapter needs.
  if (!('canRun' in client.getMutationCache())) throw misuse('connectQueryClient needs TanStack Query 5.31 or later.')
  checkSession(session, 'connectQueryClient', 'binding')

  const connection: Connection = {
    client: client as Client,
    session,
    owner: { signInId: session.getSignInId() },
    isOpen: true,
  }
  const queries = watchQueries(connection)
  const mutations = watchMutations(connection)
  let isLaunching = session.getState().status === 'loading' && !session.getSignInId()

  function follow(): void {
    const former = connection.owner
    const signInId = session.getSignInId()
    if (isLaunching) {
      former.signInId = signInId
      isLaunching = session.getState().status === 'loading'
    } else if (connection.isOpen && signInId !== former.signInId) {
      connection.owner = { signInId }
      const callbacks = mutations.dropAll(former)
      queries.replaceAll(former)
      callbacks.forEach(queries.undoWritesDuring)
    }
  }

  // A clean-up runs before any listener hears of the next user. A guest has none, so the state tells of a sign-in.
  const stops = [session.whileSignedIn(() => follow), session.subscribe(follow), queries.stop, mutations.stop]
  return () => {
    connection.isOpen = false
    stops.forEach((stop) => stop())
  }
}
