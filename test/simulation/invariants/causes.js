// What may end a login, judged by the server's books and the app's calls rather than by what the session says.
import { areConcurrent, cookieWasOverwritten, LAG_MS, missedTheWrite } from './limits.js'

export function causesToEnd(run, login, fact) {
  const { setup, before, history } = run
  const ofLogin = (type) => before(fact, type).filter((earlier) => earlier.login === login)
  const [signIn] = ofLogin('signIn')
  if (!signIn) return {}
  const isLater = (other) => other.index > signIn.index || areConcurrent(run, other, signIn)

  function isPast(lifetime) {
    const grants = ofLogin('granted').filter(
      (grant) => grant[lifetime] && (setup.storage !== 'memory' || grant.page === fact.page),
    )
    // A page goes by the stamps that it can know of: its own, and those that were stored.
    const isKnown = (grant) =>
      grant.page === fact.page || before(fact, 'stored').some(({ value }) => value?.includes(`"${grant.token}"`))
    const latest = grants.findLast((grant) => isKnown(grant) && !missedTheWrite(run, grant, fact)) ?? grants[0]
    // A tab may restore a new sign-in from the cookie before its record arrives. Either one's stamps may then stand.
    const standing = grants.filter(
      (grant) => grant.index >= latest.index || (setup.cookie && grant.at >= latest.at - LAG_MS),
    )
    return standing.some(
      (grant) =>
        fact.at >= grant.at + grant[lifetime] ||
        history.slice(grant.index, fact.index + 1).some(({ deviceAt }) => deviceAt >= grant.deviceAt + grant[lifetime]),
    )
  }
  const canRefresh = setup.refresh !== 'none' && !isPast('refreshTtlMs')

  return {
    signedOut: before(fact, 'began').some((call) => call.what === 'signOut' && isLater(call)),
    replaced:
      before(fact, 'signIn').some((other) => other !== signIn && isLater(other)) || cookieWasOverwritten(run, fact),
    expired: isPast('accessTtlMs') && !canRefresh,
    refused: ofLogin('killed').length > 0 || (!canRefresh && ofLogin('replied').some(({ status }) => status === 401)),
  }
}
