// How a sign-in begins, is renewed and ends.
import { writeMarker } from '../store/cookie-marker'
import { newEra } from './era'
import { userIdOf } from '../http/grant'
import { endingCode, goToLogin } from '../login/login-redirect'
import { bareRecord, beganAt, blankRecord, withGrant, type SessionRecord } from '../store/record'
import { bareSend } from '../http/send'
import { runIdOf } from '../store/stamps'
import { commit } from '../store/store'
import type { Grant, Verdict } from '../types/backend'
import type { Core, Pending } from '../types/core'
import { claimUserData, clearUserData } from './user-data'
import { merge } from '../base/values'

const nextTime = (core: Core): number => (core.lastAt = Math.max(Date.now(), core.lastAt + 1))

/** A grant that answers a prompt keeps the sign-in if it is the same user's, so that waiting requests resume. */
export function signIn(core: Core, grant: Grant, remember?: boolean, sameUser?: boolean): Pending {
  const { record: before, era } = core
  const { asking } = era
  const userId = userIdOf(grant)
  const answered = (asking || [...era.prompts.values()].some((prompt) => prompt.passed === undefined)) && before
  const continued = answered && answered.userId === userId && (userId || sameUser) && answered

  const base = continued ? merge(continued) : blankRecord(nextTime(core))
  base.run = remember === false || (!remember && answered && answered.run) ? runIdOf(core) : undefined
  // What `reauthenticate` replaces is dead, refresh token and all.
  if (asking) base.refreshToken = base.refreshExpiresAt = undefined
  const record = withGrant(base, grant, core.backend)

  if (!continued) core.era = newEra(record.id)
  if (asking) {
    core.reauthenticatedAt = Date.now()
    era.asking = undefined
    era.heir = core.era
  }
  claimUserData(core, userId)
  const saving = commit(core, record)
  return (core.record === record && writeMarker(core, bareRecord(record))) || saving
}

export function renew(core: Core, record: SessionRecord, grant: Grant): Pending {
  // Any page of the site can replace the cookie, and with it the user.
  const was = grant.userId ? record.userId : userIdOf({ accessToken: record.accessToken })
  const isOtherUser = core.backend.cookie && was && was !== (userIdOf(grant) || was)
  const next = (core.era.renewed = withGrant(
    isOtherUser ? blankRecord(beganAt(record), record.run) : record,
    grant,
    core.backend,
  ))
  if (next.gen === 1) claimUserData(core, next.userId)
  return commit(core, next)
}

/** Ends the sign-in, if there is one, because the server refused it. */
export function expel(core: Core, verdict: Verdict, mayPrompt?: boolean): Pending {
  const { live } = core
  if (live && verdict.code === 'TOKEN_INVALID') clearUserData(core)
  const saving = live && commit(core, bareRecord(live, endingCode(verdict), verdict.reason))
  if (mayPrompt && !core.live) void goToLogin(core, verdict)
  return saving
}

async function tellServer(core: Core, { accessToken, refreshToken }: Grant = {}): Promise<void> {
  try {
    await core.backend.signOut({ accessToken, refreshToken, service: undefined, send: bareSend(core) })
  } catch {
    // The device is cleared, and the server's copy will expire.
  }
}

export async function signOut(core: Core): Promise<void> {
  const { live } = core
  core.era = newEra()
  core.isUnwanted = true
  void writeMarker(core, bareRecord(blankRecord(nextTime(core)), 'signOut'))
  clearUserData(core)
  await commit(core, undefined)
  if (live || core.backend.cookie) await tellServer(core, live)
}

/** A refresh has answered for a sign-in that is over. `markerId` is the cookie marker's at the time of the call. */
export function discard(core: Core, grant: Grant, markerId: string | undefined, answeredAt: number): void {
  const { marker } = core
  // The reply has put its cookie in the place of a newer sign-in's, whose user would turn into this one.
  const isCrossed = marker && marker.id !== markerId && beganAt(marker) <= answeredAt
  if (isCrossed && !(marker.userId && marker.userId === userIdOf(grant))) void signOut(core)
  // The sign-out told the server of tokens that this refresh had already replaced.
  else if (!core.record && !core.backend.cookie) void tellServer(core, grant)
}
