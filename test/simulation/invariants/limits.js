// Where no client could keep a promise. The invariants make exemptions for these.
import { REFRESH_TIMEOUT_MS } from '../world/page.js'

const LATE_ANSWER_MS = 30_000
/** The longest that a write and its notification take to reach another tab. */
export const LAG_MS = 2000

const leavingOf = ({ all }, page) => [...all('closed'), ...all('disposed')].find((fact) => fact.page === page)

/** The server rotated the token, and its reply was lost, found the page gone, or came over 30 s after the timeout. */
export function replyWasLost(run, first, again) {
  const [answered, lost] = ['answered', 'lost'].map((type) =>
    run.before(again, type).find(({ call }) => call === first.call),
  )
  const left = leavingOf(run, first.page)
  const timedOut = run
    .all('event')
    .find(({ page, event, index }) => page === first.page && event === 'refreshFailed' && index > first.index)
  const gaveUpAt = Math.min(first.at + REFRESH_TIMEOUT_MS, timedOut?.at ?? Infinity) + LATE_ANSWER_MS
  if (answered) return left?.index < answered.index
  return !!lost || left?.index < again.index || again.at >= gaveUpAt
}

/** The page went, and its locks with it, while what it wrote at `fact` was on its way. */
export function leftDuringWrite(run, fact) {
  // A frozen page's write waits for it.
  const doneAt = run
    .all('frozen')
    .reduce(
      (time, { page, at, until }) =>
        page === fact.page && at <= time && until > fact.at && run.setup.storage === 'database'
          ? Math.max(time, until + LAG_MS)
          : time,
      fact.at + LAG_MS,
    )
  return leavingOf(run, fact.page)?.at <= doneAt
}

/** A page went while a write of its own was under way, so it neither told the others nor put right what crossed it. */
export const writerLeft = (run, { at }) =>
  run
    .all('stored')
    .some(
      (write) =>
        Math.abs(write.at - at) <= LAG_MS &&
        leftDuringWrite(run, write) &&
        (run.setup.storage === 'database' ||
          run.all('stored').some((other) => other.page !== write.page && Math.abs(other.at - write.at) <= LAG_MS)),
    )

/** The cookie was set twice within one lag. A tab may hear of the first after the second, and sign out until it has asked. */
export const cookieChangedTwice = ({ setup, all, before }, fact) =>
  setup.cookie &&
  before(fact, 'signIn').some(
    (one, place, signIns) =>
      signIns[place + 1]?.at <= one.at + LAG_MS &&
      (fact.at <= one.at + 3 * LAG_MS || all('frozen').some(({ page }) => page === fact.page)),
  )

/** Storage refused a write of `writer`'s since `fact`, and `reader` was loaded only after that. */
const loadedAfterFailedWrite = ({ all }, fact, reader) =>
  all('storageFailed').some(
    ({ page, operation, index }) =>
      page === fact.page &&
      operation !== 'get' &&
      index > fact.index &&
      all('opened').find((opened) => opened.page === reader).index > index,
  )

/** Storage refused to be read in this page, so it could not learn what the others did. */
export const couldNotRead = ({ before }, fact) =>
  before(fact, 'storageFailed').some(({ page, operation }) => page === fact.page && operation === 'get')

/** The page of `fact` had no way to learn of what another page was given at `given`. */
export const missedTheWrite = (run, given, fact) =>
  fact.page !== given.page &&
  (leftDuringWrite(run, given) || loadedAfterFailedWrite(run, given, fact.page) || couldNotRead(run, fact))

/** Storage refused to remove a key, so that a sign-out or a change of user stayed in its page. */
export const couldNotRemove = ({ before }, fact) =>
  before(fact, 'storageFailed').some(({ operation }) => operation === 'remove')

/** Some page holds in memory what storage refused, and has not stored anything under that key since. */
export const lastWriteFailed = ({ before }, fact) =>
  before(fact, 'storageFailed').some(
    ({ page, operation, key, index }) =>
      operation !== 'get' &&
      !before(fact, 'stored').some(
        (write) => write.page === page && write.key === key && write.value && write.index > index,
      ),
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

/** A late reply to a refresh put an earlier login's cookie over a later one's. Script has no say in that. */
export const cookieWasOverwritten = ({ before }, fact) => before(fact, 'cookieOverwritten').length > 0

/** Two tabs acted before either could have heard of the other, so either may count as the later. */
export const areConcurrent = ({ all }, one, other) =>
  one.page !== other.page &&
  all('frozen')
    .concat({ at: one.at, until: one.at })
    .some(
      ({ page, at, until }) =>
        (!page || page === one.page || page === other.page) && at <= one.at + LAG_MS && other.at <= until + LAG_MS,
    )

/** A refresh answered after a sign-in that its page had not heard of, so the cookie may be an earlier user's. The tabs sign out. */
export const refreshCrossedSignIn = ({ setup, before }, fact) =>
  setup.cookie &&
  before(fact, 'called').some(({ path, call, at }) => {
    const answered = path === '/refresh' && before(fact, 'answered').find((answer) => answer.call === call)
    return answered && before(fact, 'signIn').some((signIn) => signIn.at <= answered.at && signIn.at + LAG_MS >= at)
  })

/** Storage has no compare-and-swap. A slow write put the spent token back, and the page that knew better froze, left or signed out. */
export function wasWrittenOver(run, answered, token) {
  const isSoon = ({ at, index }) => index > answered.index && at <= answered.at + 2 * LAG_MS
  const isBack = run
    .all('stored')
    .some((write) => isSoon(write) && write.page !== answered.page && write.value?.includes(`"${token}"`))
  const couldNotMend =
    run
      .all('frozen')
      .some(
        ({ page, at, until }) => page === answered.page && until >= answered.at && at <= answered.at + 2 * LAG_MS,
      ) ||
    leavingOf(run, answered.page)?.at <= answered.at + 2 * LAG_MS ||
    run.all('event').some((fact) => fact.page === answered.page && fact.event === 'signedOut' && isSoon(fact))
  return isBack && couldNotMend
}

/** The app's own `refresh()` with nobody signed in asks for whoever the cookie holds, as after a redirect login. */
export const cookieTriesBetween = ({ all, setup }, from, to) =>
  all('began').filter(
    ({ what, status, index }) =>
      setup.cookie && what === 'refresh' && status === 'signedOut' && index > from.index && index < to.index,
  )

/** A sliding expiry is written a thirtieth of its lifetime after a use at the latest, if its page is there to do it. */
export function hadTimeToHear(run, use, fact) {
  if (use.page === fact.page) return true
  const heardAt = use.at + run.setup.accessTtlMs / 30 + LAG_MS
  const wasFrozen = run
    .all('frozen')
    .some(({ page, at, until }) => (page === use.page || page === fact.page) && at <= heardAt && until >= use.at)
  const hadLeft = leavingOf(run, use.page)?.at <= heardAt
  return (
    fact.at > heardAt &&
    run.setup.storage !== 'memory' &&
    !wasFrozen &&
    !hadLeft &&
    !run.before(fact, 'storageFailed').length
  )
}

/** Two tabs each got a new refresh token for `setTokens` at once. Only the server knows which it gave last. */
export const switchesCrossed = (run, one) =>
  run
    .all('switched')
    .some(
      (other) =>
        other.login === one.login &&
        other.withRefreshToken &&
        areConcurrent(run, one.index < other.index ? one : other, one.index < other.index ? other : one),
    )

const wasTaken = ({ all }, callId) => all('settled').some(({ id, error }) => id === callId && !error)

/** The refusals of a refresh token that the server had replaced for `setTokens`, each with that replacement. */
const retirements = ({ before }, login, fact) =>
  before(fact, 'answered')
    .filter((refusal) => refusal.login === login && refusal.status === 401)
    .flatMap((refusal) =>
      before(refusal, 'switched')
        .filter((switched) => switched.login === login && switched.withRefreshToken)
        .map((switched) => ({ refusal, switched })),
    )

/** The refresh token that was meant for `setTokens` never reached the page that needed it. */
export const newRefreshTokenWasLost = (run, login, fact) =>
  retirements(run, login, fact).some(({ refusal, switched }) => {
    return !wasTaken(run, switched.id) || switchesCrossed(run, switched) || missedTheWrite(run, switched, refusal)
  })

/** A refusal of the old refresh token outran the news of the new one. That tab is signed out until it hears. */
export const refusalOutranSwitch = (run, login, fact) =>
  retirements(run, login, fact).some(({ refusal, switched }) => areConcurrent(run, switched, refusal))

/** The grant was for a `setTokens` that came too late, or for another tab's that was still on its way. */
export const switchWasUnheard = (run, grant, fact) =>
  !!grant.switchId && (!wasTaken(run, grant.switchId) || areConcurrent(run, grant, fact))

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
    .some(({ page, index }) => page === change.page && index > change.index)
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
  const wasLoading = ({ page, index }) =>
    run.setup.storage === 'database' &&
    !run.all('state').some((state) => state.page === page && state.index < index && state.status !== 'loading')
  const dated = [...changes, ...run.before(last, 'began').filter(({ what }) => what === 'signOut')]
  const isUndated = dated.some((other) => other !== last && other.deviceAt >= last.deviceAt)
  return rivals.some((rival) => isUndated || wasLoading(rival))
}
