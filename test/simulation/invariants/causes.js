// What may end a login, judged by the server's books and the app's calls rather than by what the session says.
import { areConcurrent, cookieWasOverwritten, missedTheWrite } from './limits.js'

export function causesToEnd(run, login, fact) {
  const { setup, before, history } = run
  const ofLogin = (type) => before(fact, type).filter((earlier) => earlier.login === login)
  const [signIn] = ofLogin('signIn')
  if (!signIn) return {}
  const isLater = (other) => other.index > signIn.index || areConcurrent(run, other, signIn)

  function isPast(lifetime) {
    const grants =
      ofLogin('granted').filter((grant) => grant[lifetime] && (setup.storage !== 'memory' || grant.page === fact.page))
    const last = grants.findLast((grant) => !missedTheWrite(run, grant, fact)) ?? grants[0]
    return !!last &&
      history.slice(last.index, fact.index + 1).some(({ deviceAt }) => deviceAt >= last.deviceAt + last[lifetime])
  }
  const canRefresh = setup.refresh !== 'none' && !isPast('refreshTtlMs')

  return {
    signedOut: before(fact, 'began').some((call) => call.what === 'signOut' && isLater(call)),
    replaced: before(fact, 'signIn').some((other) => other !== signIn && isLater(other)) || cookieWasOverwritten(run, fact),
    expired: isPast('accessTtlMs') && !canRefresh,
    refused: ofLogin('killed').length > 0 || (!canRefresh && ofLogin('replied').some(({ status }) => status === 401)),
  }
}
