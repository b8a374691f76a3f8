import { pausedBy, startPause } from './backoff'
import { describeError } from '../base/errors'
import { report } from '../base/events'
import { toGrant } from '../http/grant'
import { expel, signIn } from '../sign-in/lifecycle'
import { bareSend } from '../http/send'
import { isRecent } from '../base/timers'
import type { Grant, Verdict } from '../types/backend'
import type { Core, Outage } from '../types/core'
import { isObject } from '../base/values'

/** A sign-in that dies this soon after the hook made it would only die again. */
const REST_AFTER_SUCCESS_MS = 30_000

/** The hook's last outage, while its pause lasts. An outage of the refresh call does not hold the hook back. */
export const hookPausedBy = (core: Core): Outage | undefined =>
  core.pause && core.pause.reason === 'reauthenticate' ? pausedBy(core) : undefined

async function ask(core: Core, hook: NonNullable<Core['reauthenticate']>, verdict: Verdict): Promise<void> {
  const { era } = core
  const asking = (era.asking = { since: core.tick })
  let reply: unknown
  let grant: Grant | undefined
  let outage: Outage | undefined
  try {
    reply = await hook({ send: bareSend(core) })
    if (reply != null) grant = toGrant(reply, core.backend)
  } catch (error) {
    // A JSON reply with no grant is a failed login, and asking again would not help.
    if (isObject(reply)) report(core, error)
    else outage = { reason: 'reauthenticate', detail: describeError(error, core.record) }
  }

  // The app may have called signIn or signOut meanwhile.
  if (core.era.asking !== asking) return
  if (grant) return signIn(core, grant, undefined, hook.sameUser)
  era.asking = undefined
  if (outage) startPause(core, outage)
  else {
    core.declinedAt = core.tick
    // Another tab may have brought the sign-in back.
    if (!core.live || core.refusal) void expel(core, verdict, true)
  }
  core.wake()
}

/** Hands a refusal to the `reauthenticate` hook. False if the hook may not be asked. */
export function reauthenticate(core: Core, verdict: Verdict): boolean {
  const {
    reauthenticate: hook,
    era: { asking },
  } = core
  const isResting = isRecent(core.reauthenticatedAt, REST_AFTER_SUCCESS_MS)
  if (!hook || core.isUnwanted || core.isDisposed || isResting || verdict.code === 'TOKEN_INVALID') return false
  if (!asking && !hookPausedBy(core)) void ask(core, hook, verdict)
  return true
}
