// Where no client could keep a promise. Each rule is one limit under "Where a session can still be lost" in
// docs/security.md, and opens with its name. The rules read what the world did, never the text of a record.
import { REFRESH_TIMEOUT_MS } from '../world/page.js'

/** The longest that a write and its notification take to reach another tab. */
export const LAG_MS = 2000
/** How long after its timeout a refresh may still be answered. */
const LATE_ANSWER_MS = 30_000

const factOfPage = ({ all }, page, ...types) => types.flatMap(all).find((fact) => fact.page === page)
const openingOf = (run, page) => factOfPage(run, page, 'opened')
const leavingOf = (run, page) => factOfPage(run, page, 'closed', 'disposed')

const signInsAndOuts = ({ history }, fact) =>
  history.slice(0, fact.index + 1).filter(({ type, what }) => type === 'signIn' || what === 'signOut')

/** When news that sets out at `start` has surely arrived. It waits while one of `pages` is frozen. */
const arrivalOf = ({ all }, start, pages) =>
  all('frozen')
    .filter(({ page }) => pages.includes(page))
    .reduce((time, { at, until }) => (at <= time ? Math.max(time, until + LAG_MS) : time), start.at + LAG_MS)

/**
 * 1. "The network loses a call": the server rotated the token, and the network lost the response or the page
 * unloaded first, or the response came over 30 seconds after the timeout.
 *
 * True if the reply to the call `first` was not to be had by the time of the call `again`.
 */
export function replyWasLost(run, first, again) {
  const outcome = (type) => run.before(again, type).find(({ call }) => call === first.call)
  const left = leavingOf(run, first.page)
  if (outcome('answered')) return left?.index < outcome('answered').index
  const timedOut = run
    .all('event')
    .find(({ page, event, index }) => page === first.page && event === 'refreshFailed' && index > first.index)
  // A refresh that was overtaken times out with no event, and its time may have been nearly up when it made this call.
  const gaveUpAt = (timedOut?.at <= first.at + REFRESH_TIMEOUT_MS ? timedOut.at : first.at) + LATE_ANSWER_MS
  return !!outcome('lost') || left?.index < again.index || again.at >= gaveUpAt
}

/**
 * 2. "Storage refuses a write": the change exists only in the open tabs, and the outdated record is removed if it can be.
 *
 * True if a tab's write was refused before `fact`, and the other tabs may not have heard of a later one that worked.
 */
export const writeWasRefused = ({ before }, fact, operations = ['set', 'remove']) =>
  before(fact, 'storageFailed').some(
    ({ page, operation, key, index }) =>
      operations.includes(operation) &&
      !before(fact, 'stored').some(
        (write) =>
          write.page === page &&
          write.key === key &&
          write.value &&
          write.index > index &&
          write.at < fact.at - 2 * LAG_MS,
      ),
  )

/**
 * 3. "Storage refuses a read": the tab goes on with what it last knew, and its changes can overwrite newer ones.
 *
 * True if a tab could not read what another wrote, and `fact` is in that tab or follows a write of that tab's.
 */
export function readWasRefused(run, fact) {
  const failures = run.before(fact, 'storageFailed')
  const writes = [...run.before(fact, 'stored'), ...failures.filter(({ operation }) => operation !== 'get')]
  return failures.some((read) => {
    if (read.operation !== 'get') return false
    const isLaunch = read.at <= arrivalOf(run, openingOf(run, read.page), [read.page])
    const hasMissed = writes.some((write) => write.page !== read.page && (isLaunch || hadNotHeard(run, write, read)))
    const hasActed =
      read.page === fact.page || writes.some(({ page, index }) => page === read.page && index > read.index)
    return hasMissed && hasActed
  })
}

/**
 * 4. "A tab has not heard yet": news takes a moment to reach another tab, and longer if either tab is frozen.
 *
 * True if `fact` happened in another tab before the news of `change` had to be there. Either may then count as the later.
 */
export const hadNotHeard = (run, change, fact) =>
  change.page !== fact.page && fact.at <= arrivalOf(run, change, [change.page, fact.page])

/**
 * 5. "A tab closes or freezes just after a write": storage has no compare-and-swap, so a tab must stay to finish its
 * write, and to repeat it if a tab that had not heard of it writes something older.
 *
 * True if the tab that made `change` did not stay for that, or went, with its locks, before the tab of `fact` had heard.
 */
export function writerDidNotStay(run, change, fact) {
  const writes = fact ? run.before(fact, 'stored') : run.all('stored')
  const crossings = writes.filter((write) => write.index > change.index && hadNotHeard(run, change, write))
  const doneAt = arrivalOf(run, crossings.at(-1) ?? change, [change.page])
  const hasLeft = leavingOf(run, change.page)?.at <= doneAt
  // Only a database can drop a write that nothing crosses.
  if (!crossings.length)
    return hasLeft && (run.setup.storage === 'database' || (!!fact && hadNotHeard(run, change, fact)))
  const wasStopped = [...run.all('frozen'), ...run.all('storageFailed')].some(
    ({ page, at, until = at }) => page === change.page && until >= change.at && at <= doneAt,
  )
  return hasLeft || wasStopped
}

/**
 * 6. "Two responses set the cookie at once": the browser keeps the last, and script cannot see which that was.
 *
 * True if the last sign-in or sign-out before `fact` overlapped another, or a refresh for an earlier sign-in.
 */
export function cookieWasContested(run, fact) {
  const changes = signInsAndOuts(run, fact)
  const last = changes.at(-1)
  if (!run.setup.cookie || !last) return false
  const signIn = changes.findLast(({ type }) => type === 'signIn')
  const isOnItsWay = (change) => run.all('opened').some(({ page }) => hadNotHeard(run, change, { ...fact, page }))
  const isOverlapped = ({ login, at }) => signIn && login && login !== signIn.login && at >= signIn.at
  return (
    changes.some((other) => hadNotHeard(run, other, last)) ||
    // A tab can hear of the first of two sign-ins when it already has the second's cookie, and sign all tabs out.
    changes.filter((other) => other.type === 'signIn' && isOnItsWay(other)).length > 1 ||
    run.before(fact, 'answered').some((reply) => reply.path === '/refresh' && isOverlapped(reply)) ||
    run.before(fact, 'cookieOverwritten').some(({ index }) => index > last.index)
  )
}

/**
 * 7. "The clock is wrong": a sign-in or sign-out can lose to an earlier one that its tab never saw, if the clock was
 * set back between the two, or if the earlier one was dated late because its tab's storage was still opening.
 *
 * True if such a pair came before `fact`.
 */
export function clockMisordered(run, fact) {
  const changes = signInsAndOuts(run, fact)
  const wasOpening = ({ page, index }) =>
    run.setup.storage === 'database' &&
    !run.all('state').some((state) => state.page === page && state.index < index && state.status !== 'loading')
  const isMisordered = (earlier, later) =>
    hadNotHeard(run, earlier, later)
      ? later.deviceAt < earlier.deviceAt || (run.setup.cookie && wasOpening(earlier))
      : later.deviceAt < earlier.deviceAt && earlier.page !== later.page && run.before(fact, 'storageFailed').length > 0
  return changes.some((earlier, place) => changes.slice(place + 1).some((later) => isMisordered(earlier, later)))
}

/** Rules 2, 3 and 5 together: however long it waited, the tab of `fact` may never have learnt of another tab's `change`. */
export const mayHaveMissed = (run, change, fact) =>
  change.page !== fact.page &&
  (writerDidNotStay(run, change, fact) ||
    readWasRefused(run, fact) ||
    (openingOf(run, fact.page).index > change.index && writeWasRefused(run, openingOf(run, fact.page))))
