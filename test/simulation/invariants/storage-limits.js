// The limits of a storage that refuses a read or a write in some tab.
import { areConcurrent, LAG_MS } from './limits.js'

/** Storage refused to let go of a sign-in that was over, and `reader` was loaded after that. */
export const loadedAfterFailedRemoval = ({ all }, reader) =>
  all('storageFailed').some(
    ({ operation, index }) =>
      operation === 'remove' && all('opened').find((opened) => opened.page === reader).index > index,
  )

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

/** Storage refused a page's sign-in, so the others went on without it. Once it can write, it tells them that it is over. */
export const unstoredSignInEnded = ({ before, history }, fact) =>
  before(fact, 'signIn').some(({ page, index, login }) => {
    const writes = before(fact, 'stored').filter((write) => write.page === page && write.index > index)
    const wasRefused = history
      .slice(index, fact.index)
      .some((other) => other.type === 'storageFailed' && other.page === page)
    return (
      wasRefused &&
      writes.at(-1)?.value?.includes('"ended"') &&
      !writes.some(({ value }) => value?.includes(`"login":${login}}`))
    )
  })

/** A page that cannot write removes the outdated record, and may hit one that another tab has just put in its place. */
export const failedWriteRemoved = (run, fact) =>
  [fact, ...run.before(fact, 'stored').filter(({ at }) => at >= fact.at - 2 * LAG_MS)].some((moment) =>
    lastWriteFailed(run, moment),
  )

/** A page that could not read storage has since changed the session by what it knew, while another page did too. */
export function blindPageCrossed(run, fact) {
  const writes = [...run.before(fact, 'stored'), ...run.before(fact, 'storageFailed')].filter(
    ({ operation }) => operation !== 'get',
  )
  return run
    .before(fact, 'storageFailed')
    .some(
      ({ page, operation, at, index }) =>
        operation === 'get' &&
        writes.some((write) => write.page === page && write.index > index) &&
        writes.some((write) => write.page !== page && write.at >= at - LAG_MS),
    )
}

/** The clock was set back after a sign-in or sign-out that a tab never saw, so it could not date its own after that. */
export function unseenChangeSeemedLater(run, fact) {
  const { before } = run
  const changes = [...before(fact, 'signIn'), ...before(fact, 'began').filter(({ what }) => what === 'signOut')]
  const seemsEarlier = (later, one) =>
    later.page !== one.page && later.index > one.index && later.deviceAt < one.deviceAt
  const wasUnseen = (one, later) => before(fact, 'storageFailed').length > 0 || areConcurrent(run, one, later)
  return changes.some((one) => changes.some((later) => seemsEarlier(later, one) && wasUnseen(one, later)))
}
