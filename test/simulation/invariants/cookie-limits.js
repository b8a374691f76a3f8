// The limits of an HttpOnly cookie, which the browser sets and sends whatever script knows.
import { areConcurrent, LAG_MS, missedTheWrite } from './limits.js'

/** How long after a reply a page watches for a sign-in that came before it. */
const NEWS_MS = 10_000

/** The cookie was set twice within one lag. A tab may hear of the first after the second, and sign out until it has asked. */
export const cookieChangedTwice = ({ setup, all, before }, fact) =>
  setup.cookie &&
  before(fact, 'signIn').some(
    (one, place, signIns) =>
      signIns[place + 1]?.at <= one.at + LAG_MS &&
      (fact.at <= one.at + 3 * LAG_MS || all('frozen').some(({ page }) => page === fact.page)),
  )

/** Two tabs each set or ended the cookie before either had heard of the other. They may disagree until a refresh tells. */
export function cookieWasContested(run) {
  const changes = [...run.all('signIn'), ...run.all('began').filter(({ what }) => what === 'signOut')]
  return (
    run.setup.cookie &&
    changes.some((one) => changes.some((other) => one.index < other.index && areConcurrent(run, one, other)))
  )
}

/** Storage had no room for the marker that stands in for an HttpOnly cookie, which script cannot delete. */
export const couldNotMark = ({ before }, fact) =>
  before(fact, 'storageFailed').some(({ operation, key }) => operation === 'set' && key.endsWith(':cookie'))

/** A sign-in can be dated only once its page's storage has opened. */
const wasLoading = ({ setup, all }, { page, index }) =>
  setup.storage === 'database' &&
  !all('state').some((state) => state.page === page && state.index < index && state.status !== 'loading')

/** A sign-in that the page had not heard of counts as the later: it was dated late, or the clock was set back since. */
export const signOutSeemedEarlier = (run, signOut) =>
  run.setup.cookie &&
  run
    .before(signOut, 'signIn')
    .some(
      (signIn) =>
        (signIn.deviceAt > signOut.deviceAt || wasLoading(run, signIn)) && areConcurrent(run, signIn, signOut),
    )

/** A late reply to a refresh put an earlier login's cookie over a later one's. Script has no say in that. */
export const cookieWasOverwritten = ({ before }, fact) => before(fact, 'cookieOverwritten').length > 0

/** A refresh answered after a sign-in that its page had not heard of, so the cookie may be an earlier user's. The tabs sign out. */
export const refreshCrossedSignIn = ({ setup, before }, fact) =>
  setup.cookie &&
  before(fact, 'called').some(({ path, call, at }) => {
    const answered = path === '/refresh' && before(fact, 'answered').find((answer) => answer.call === call)
    // One that came just after the reply seems to have come before it, if the clock was set back in between.
    const seemsEarlier = (signIn) => signIn.deviceAt < answered.deviceAt && signIn.at <= answered.at + NEWS_MS
    const isCrossed = (signIn) => (signIn.at <= answered.at || seemsEarlier(signIn)) && signIn.at + LAG_MS >= at
    return answered && before(fact, 'signIn').some(isCrossed)
  })

/** The app's own `refresh()` with nobody signed in asks for whoever the cookie holds, as after a redirect login. */
export const cookieTriesBetween = ({ all, setup }, from, to) =>
  all('began').filter(
    ({ what, status, index }) =>
      setup.cookie && what === 'refresh' && status !== 'signedIn' && index > from.index && index < to.index,
  )

/** The session cookie changed, and the page could not have heard yet. The browser sends it all the same. */
export function cookieWasAhead(run, sent) {
  const change = run.before(sent, 'cookieChanged').at(-1)
  // A late reply's own page hears of it only when it has the reply, and has read storage.
  const setter = change.isLate ? { ...change, page: undefined } : change
  const wasHeld = run
    .all('frozen')
    .some(({ page, at, until }) => page === change.page && at <= change.at + LAG_MS && sent.at <= until + 2 * LAG_MS)
  const wasUnmarked = run
    .before(sent, 'storageFailed')
    .some(
      ({ page, operation, key, index }) =>
        (page === change.page && (index > change.index || operation === 'get')) ||
        (page === sent.page && key.endsWith(':cookie')),
    )
  return areConcurrent(run, setter, sent) || wasHeld || wasUnmarked || missedTheWrite(run, change, sent)
}

/**
 * Two tabs each got a session cookie at once, and nothing tells which came last: the clock stood still or was set back,
 * or one sign-in could be dated only once its storage had opened.
 */
export function cookiesWereTied(run, fact) {
  const changes = run.before(fact, 'cookieChanged')
  const last = changes.at(-1)
  const rivals = changes.filter((other) => areConcurrent(run, other, last))
  const dated = [...changes, ...run.before(last, 'began').filter(({ what }) => what === 'signOut')]
  const isUndated = dated.some((other) => other !== last && other.deviceAt >= last.deviceAt)
  return rivals.some((rival) => isUndated || wasLoading(run, rival))
}

/** A sign-in had expired in one tab, and was restored from the cookie just before the page of `fact` ended it too. */
export const restoreWasUnheard = (run, grant, fact) =>
  run.setup.cookie &&
  areConcurrent(run, grant, fact) &&
  run.before(grant, 'event').some(({ payload, at }) => payload?.why === 'expired' && at >= grant.at - LAG_MS)
