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
  // A refresh that was overtaken times out with no event, and its time may have been nearly up when it made this call.
  const gaveUpAt = (timedOut?.at <= first.at + REFRESH_TIMEOUT_MS ? timedOut.at : first.at) + LATE_ANSWER_MS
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

/** Two tabs acted before either could have heard of the other, so either may count as the later. */
export const areConcurrent = ({ all }, one, other) =>
  one.page !== other.page &&
  all('frozen')
    .concat({ at: one.at, until: one.at })
    .some(
      ({ page, at, until }) =>
        (!page || page === one.page || page === other.page) && at <= one.at + LAG_MS && other.at <= until + LAG_MS,
    )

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
    run.all('storageFailed').some((fact) => fact.page === answered.page && isSoon(fact)) ||
    run.all('event').some((fact) => fact.page === answered.page && fact.event === 'signedOut' && isSoon(fact))
  return isBack && couldNotMend
}

/** A sliding expiry is written a thirtieth of its lifetime after a use at the latest, if its page is there to do it. */
export function hadTimeToHear(run, use, fact) {
  if (use.page === fact.page) return true
  const writtenAt = use.at + run.setup.accessTtlMs / 30
  // A write that crosses it hides it, until its own page has seen that and written again.
  const wasCrossed = run
    .all('stored')
    .some(({ page, at }) => page !== use.page && at >= use.at && at <= writtenAt + LAG_MS)
  const heardAt = writtenAt + (wasCrossed ? 2 : 1) * LAG_MS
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

/** A page that had not heard of `fact` stored something older, and the page of `fact` left before it could see that. */
export function wasLeftWrittenOver(run, fact, isOlder) {
  const left = leavingOf(run, fact.page)
  if (!left) return false
  const wasUnseen = (write) => left.at <= write.at + LAG_MS || couldNotRead(run, left)
  return run
    .all('stored')
    .some(
      (write) =>
        write.index > fact.index && wasUnseen(write) && isOlder(write.value) && areConcurrent(run, fact, write),
    )
}

export const signInWasWrittenOver = (run, signIn) =>
  wasLeftWrittenOver(run, signIn, (value) => Number(/"login":(\d+)/.exec(value)?.[1]) < signIn.login)
