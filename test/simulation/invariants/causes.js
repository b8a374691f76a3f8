// What may end a login, judged by the server's books and the app's calls rather than by what the session says.
import { cookieWasOverwritten, refreshCrossedSignIn, restoreWasUnheard } from './cookie-limits.js'
import { areConcurrent, hadTimeToHear, LAG_MS, missedTheWrite, wasWrittenOver } from './limits.js'
import { newRefreshTokenWasLost, switchesAcrossDialog, switchWasRenumbered, switchWasUnheard } from './switch-limits.js'

/** A sliding expiry time that moves by less than this waits for the next write. */
const MIN_MOVE_MS = 1000

/** A cookie-only grant is known by a hint, which has its token's number. */
const serialOf = (token) => token.split('-')[1]

/** The last reply that slid the expiry of the login's newest token, and that the page of `fact` must know of. */
function lastKnownUse(run, login, fact) {
  return run.before(fact, 'replied').findLast((reply) => {
    if (reply.login !== login || reply.status !== 200 || !hadTimeToHear(run, reply, fact)) return false
    const call = run.all('began').find(({ id }) => id === reply.id)
    const newest = [...run.before(reply, 'granted'), ...run.before(reply, 'renewed')]
      .filter((given) => given.login === login && given.token !== reply.renewal)
      .sort((one, other) => other.index - one.index)[0]
    // Of two renewals that cross, the tabs keep the one that was taken in last.
    const mayBeLater = ({ index, page, at }) =>
      index > newest.index || (page !== reply.page && at >= newest.at - LAG_MS)
    const isCrossed = (other) => other.renewal && other.renewal !== reply.token && mayBeLater(other)
    if (run.before(reply, 'replied').some(isCrossed)) return false
    // A cookie is sent before its page has heard of it.
    const isUnheard = areConcurrent(run, newest, call) || (newest.switchId && call.at <= newest.at + LAG_MS)
    const isAhead = run.setup.cookie === 'session' && isUnheard
    // Once its token has been refused, a page counts an optional request as a guest's, though the cookie goes along.
    const isGuests =
      run.setup.cookie === 'session' &&
      call.authMode === 'optional' &&
      run.before(reply, 'replied').some(({ token, status }) => token === reply.token && status === 401)
    // A page forgets the use if another tab's write takes its sign-in away for a moment.
    const statesSince = run
      .before(fact, 'state')
      .filter(({ page, index }) => page === reply.page && index > reply.index)
    const wasForgotten = statesSince.some(
      (state, place) => state.login !== login && statesSince.slice(place).some((later) => later.login === login),
    )
    return (
      !isAhead &&
      !isGuests &&
      !wasForgotten &&
      !switchWasRenumbered(run, newest) &&
      call.authMode !== 'none' &&
      reply.wasShown &&
      serialOf(newest.token) === serialOf(reply.token)
    )
  })
}

/** When a grant may have got its expiry time. A page reads its database first, and the clock may jump meanwhile. */
function stampingsOf({ setup, all, history }, grant) {
  const jumps = all('step').filter(({ step, index, at }) => step.byMs && index > grant.index && at <= grant.at + LAG_MS)
  return setup.storage === 'database' ? [grant, ...jumps.map(({ index }) => history[index + 1])] : [grant]
}

export function causesToEnd(run, login, fact) {
  const { setup, before, history } = run
  const ofLogin = (type) => before(fact, type).filter((earlier) => earlier.login === login)
  const [signIn] = [...ofLogin('signIn'), ...ofLogin('overruled')]
  if (!signIn) return {}
  const isLater = (other) => other.index > signIn.index || areConcurrent(run, other, signIn)

  const hasLasted = (start, ms) =>
    fact.at >= start.at + ms ||
    stampingsOf(run, start).some((stamping) =>
      history.slice(stamping.index, fact.index + 1).some(({ deviceAt }) => deviceAt >= stamping.deviceAt + ms),
    )

  function isPast(lifetime) {
    const grants = ofLogin('granted').filter(
      (grant) => grant[lifetime] && (setup.storage !== 'memory' || grant.page === fact.page),
    )
    // A page goes by the stamps that it can know of: its own, and those that were stored.
    // A session cookie is set by a reply that the page no longer wants, too. So is a refresh cookie, if a sign-in crossed it.
    const isKnown = (grant) =>
      (grant.page === fact.page && setup.cookie !== 'session' && !refreshCrossedSignIn(run, grant)) ||
      before(fact, 'stored').some(({ value }) => value?.includes(`"${grant.token}"`))
    const wasHidden = (grant) =>
      grant.page !== fact.page &&
      grants.some((earlier) => earlier.index < grant.index && wasWrittenOver(run, grant, earlier.token))
    const isMissed = (grant) =>
      switchWasUnheard(run, grant, fact) ||
      restoreWasUnheard(run, grant, fact) ||
      missedTheWrite(run, grant, fact) ||
      wasHidden(grant)
    const latest = grants.findLast((grant) => isKnown(grant) && !isMissed(grant)) ?? grants[0]
    // A tab may restore a new sign-in from the cookie before its record arrives. Either one's stamps may then stand.
    // So do those of a `setTokens` that overtook a refresh.
    const standing = grants.filter(
      (grant) =>
        grant.index >= latest.index ||
        grant.tenant > latest.tenant ||
        (grant.switchId && areConcurrent(run, grant, latest)) ||
        (setup.cookie &&
          (grant.at >= latest.at - LAG_MS || (setup.cookie === 'session' && areConcurrent(run, grant, latest)))),
    )
    if (lifetime !== 'accessTtlMs' || !setup.slides) return standing.some((grant) => hasLasted(grant, grant[lifetime]))
    const use = lastKnownUse(run, login, fact)
    // A use does not move the expiry of a token that another tab's `setTokens` was just bringing.
    const isMoved = (grant) => use?.index > grant.index && !(grant.switchId && areConcurrent(run, grant, use))
    const starts = standing.map((grant) => (isMoved(grant) ? use : grant))
    // After the clock is set back, a later use moves the expiry to an earlier time.
    const laterUses = ofLogin('replied').filter(({ index }) => starts.some((start) => index > start.index))
    // A clock that jumps can reach the expiry time while a short move still waits.
    const hasJumped = before(fact, 'step').some(({ step, index }) => step.byMs > 0 && index > use?.index)
    const lifetimeMs = setup.accessTtlMs - (hasJumped ? MIN_MOVE_MS : 0)
    return [...starts, ...laterUses].some((start) => hasLasted(start, lifetimeMs))
  }
  const canRefresh = setup.refresh !== 'none' && !isPast('refreshTtlMs')
  const rivals = switchesAcrossDialog(run, signIn)
  const repliesToRivals = before(fact, 'replied').filter(({ token }) => rivals.some((rival) => rival.token === token))

  return {
    signedOut: before(fact, 'began').some((call) => call.what === 'signOut' && isLater(call)),
    replaced:
      before(fact, 'signIn').some((other) => other !== signIn && isLater(other)) || cookieWasOverwritten(run, fact),
    expired: (isPast('accessTtlMs') || rivals.some((rival) => hasLasted(rival, setup.accessTtlMs))) && !canRefresh,
    refused:
      ofLogin('killed').length > 0 ||
      newRefreshTokenWasLost(run, login, fact) ||
      (!canRefresh && [...ofLogin('replied'), ...repliesToRivals].some(({ status }) => status === 401)),
  }
}
