// The limits of `setTokens`. The app's call for the tokens, here a switch of tenant, takes no turn among the tabs.
import { cookieTriesBetween } from './cookie-limits.js'
import { areConcurrent, couldNotRead, LAG_MS, missedTheWrite, wasLeftWrittenOver, wasWrittenOver } from './limits.js'
import { lastWriteFailed } from './storage-limits.js'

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

/** A page that had not heard of the new tokens wrote over them, and the page that set them did not stay to mend that. */
export const switchWasWrittenOver = (run, switched) =>
  wasLeftWrittenOver(
    run,
    switched,
    (value) =>
      value?.includes(`"login":${switched.login}}`) &&
      JSON.parse(value).setAt !== switched.deviceAt &&
      !value.includes(`"${switched.token}"`),
  )

/** A page that could not write removed the record before it had heard of the new tokens, and goes on with the old. */
export const switchWasRemoved = (run, switched, sent) =>
  run
    .before(sent, 'stored')
    .some(
      (write) =>
        write.page === sent.page &&
        !write.value &&
        write.index > switched.index &&
        areConcurrent(run, switched, write) &&
        lastWriteFailed(run, write),
    )

/** Other tabs' calls of `setTokens` that crossed a dialog's login. Their token may stand, and then run out or be refused. */
export const switchesAcrossDialog = (run, signIn) =>
  run.before(signIn, 'switched').filter((switched) => signIn.byDialog && areConcurrent(run, switched, signIn))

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
  retirements(run, login, fact).some(
    ({ refusal, switched }) =>
      !wasTaken(run, switched.id) ||
      switchesCrossed(run, switched) ||
      switchWasWrittenOver(run, switched) ||
      missedTheWrite(run, switched, refusal) ||
      couldNotRead(run, { ...refusal, page: switched.page }) ||
      wasWrittenOver(run, switched, refusal.token),
  )

/** A refusal of the old refresh token outran the news of the new one. That tab is signed out until it hears. */
export const refusalOutranSwitch = (run, login, fact) =>
  retirements(run, login, fact).some(({ refusal, switched }) => {
    // A slow storage can hold the call up, and the news sets out only then.
    const settled = run.all('settled').find(({ id }) => id === switched.id)
    // A write of the refused page's own hides the news, which sets out again when it is written back.
    const hiding = run
      .before(refusal, 'stored')
      .find(
        (write) => write.page === refusal.page && write.index > switched.index && areConcurrent(run, switched, write),
      )
    const writtenBack = run
      .before(refusal, 'stored')
      .find(({ page, index }) => page === switched.page && index > hiding?.index)
    return [switched, settled, writtenBack].some((start) => start && areConcurrent(run, start, refusal))
  })

/** The grant was for a `setTokens` that came too late or was still reading storage, or for another tab's on its way. */
export function switchWasUnheard(run, grant, fact) {
  const hasSettled = run.before(fact, 'settled').some(({ id }) => id === grant.switchId)
  const wasReading = run.setup.storage === 'database' && !hasSettled
  if (grant.switchId && (wasReading || !wasTaken(run, grant.switchId))) return true
  // What has followed it is further behind still.
  const switched = run.all('switched').find(({ login, tenant }) => login === grant.login && tenant === grant.tenant)
  return !!switched && grant.page !== fact.page && areConcurrent(run, switched, fact)
}

/** It crossed another tab's new token. The tabs merge the two under a new generation, and a use made meanwhile may not slide it. */
export const switchWasRenumbered = (run, grant) =>
  !!grant.switchId &&
  [...run.before(grant, 'granted'), ...run.before(grant, 'renewed')].some(
    (other) => other.login === grant.login && areConcurrent(run, other, grant),
  )

/** The page gave the tokens to a sign-in that another tab had just replaced: by a login, or by trying the cookie. */
export function switchCrossedSignIn(run, switched) {
  const tries = cookieTriesBetween(run, run.history[0], { index: Infinity }).filter(
    ({ at }) => at <= switched.at + LAG_MS,
  )
  return (
    run.setup.cookie &&
    [...run.before(switched, 'signIn'), ...tries].some((other) => areConcurrent(run, other, switched))
  )
}
