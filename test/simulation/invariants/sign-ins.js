// What `signIn(promise)` and `setTokens` promise.
import { couldNotMark } from './cookie-limits.js'
import { areConcurrent, missedTheWrite } from './limits.js'
import { blindPageCrossed } from './storage-limits.js'
import { switchCrossedSignIn, switchWasRemoved, switchWasWrittenOver } from './switch-limits.js'

const settlingOf = ({ all }, { id }) => all('settled').find((settled) => settled.id === id)

export function* anExchangeStandsUnlessOverruled(run) {
  for (const reply of run.all('exchanged')) {
    const settled = settlingOf(run, reply)
    const mayStand = reply.gives === 'grant' && !reply.isOverruled
    if (settled && !reply.page.isDisposed && mayStand === !!settled.error) yield settled
  }
  // A cookie is set whether or not the session takes the reply.
  if (run.setup.cookie) return
  for (const { login } of run.all('overruled'))
    yield* [...run.all('state'), ...run.all('sent')].filter((fact) => fact.login === login)
}

export function* noTokenGoesOutDuringAnExchange({ all, setup }) {
  // A session cookie goes with every request, so only those that should have waited count.
  const shouldWait = ({ id }) =>
    setup.cookie !== 'session' || !['none', 'optional'].includes(all('began').find((call) => call.id === id).authMode)
  for (const call of all('began').filter(({ what }) => what === 'exchange')) {
    const end = all('exchangeOver').find(({ id }) => id === call.id)?.index ?? Infinity
    yield* all('sent').filter(
      (sent) =>
        sent.page === call.page && sent.token && sent.index > call.index && sent.index < end && shouldWait(sent),
    )
  }
}

export function* setTokensTakesNoStranger({ all }) {
  for (const call of all('began').filter(({ gives }) => gives === 'stranger'))
    yield* all('settled').filter(({ id, error }) => id === call.id && !error)
}

export function* setTokensFailsOnlyIfItsSignInIsOver(run) {
  for (const switched of run.all('switched')) {
    const settled = settlingOf(run, switched)
    if (!settled?.error) continue
    const hasChanged = [...run.all('event'), ...run.all('disposed')].some(
      ({ page, type, event, index }) =>
        page === switched.page &&
        index > switched.index &&
        index < settled.index &&
        (type === 'disposed' || event === 'signedOut' || event === 'signedIn'),
    )
    if (!hasChanged) yield settled
  }
}

/** Once it has resolved, its page sends no token from before it. Nor does any page that shares storage, in the end. */
export function* noSetTokensIsUndone(run) {
  const { all, setup } = run
  // The cookie is the browser's to keep.
  if (setup.cookie === 'session') return
  for (const switched of all('switched')) {
    const settled = settlingOf(run, switched)
    if (!settled || settled.error || switchCrossedSignIn(run, switched) || switchWasWrittenOver(run, switched)) continue
    const isOlder = (fact) => fact.login === switched.login && fact.tenant < switched.tenant
    for (const sent of all('sent').filter((fact) => fact.index > settled.index && isOlder(fact))) {
      const isProbe = setup.storage !== 'memory' && sent.index > all('rested')[0]?.index
      // With no marker, tabs that share a cookie each have a sign-in of their own.
      if ((sent.page !== switched.page && !isProbe) || couldNotMark(run, sent)) continue
      if (blindPageCrossed(run, sent) || switchWasRemoved(run, switched, sent)) continue
      const rival = all('switched').find((other) => other.login === sent.login && other.tenant === sent.tenant)
      // Only the clock orders two calls whose pages did not know of each other.
      const isUnordered = rival && (areConcurrent(run, rival, switched) || missedTheWrite(run, rival, settled))
      if (!isUnordered && !missedTheWrite(run, switched, sent)) yield sent
    }
  }
}
