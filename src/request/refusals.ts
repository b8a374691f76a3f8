import { isSameToken } from '../store/record'
import { currentFlight } from '../refresh/refresh-flight'
import { canRefresh, isPast } from '../store/stamps'
import { promptFor } from './step-up'
import { errorFor } from './ticket'
import { isRecent } from '../base/timers'
import type { Verdict } from '../types/backend'
import type { Core, Era, Ticket } from '../types/core'

const QUIET_MS = 30_000

/**
 * Whether the route refuses even a fresh token, so that polling it must start no more refreshes. That holds until this
 * tab next has a reason to refresh: two such routes, or two tabs, would otherwise set each other off for ever.
 */
function isStubborn(era: Era, { event: { url }, fresh, record }: Ticket): boolean {
  const { stubborn } = era
  if (fresh && isSameToken(fresh, record)) {
    era.stubbornFor = era.renewed
    stubborn.forEach((time, route) => isRecent(time, QUIET_MS) || stubborn.delete(route))
    stubborn.set(url, Date.now())
  }
  return era.stubbornFor === era.renewed && isRecent(stubborn.get(url), QUIET_MS)
}

/** Notes a refusal for the gate to act on. Throws where sending the request again cannot help. */
export function noteRefusal(core: Core, ticket: Ticket, verdict: Verdict, sentAt: number, mayReplay: boolean): void {
  const { live, era } = core
  const { code } = verdict
  ticket.verdict = code === 'STEP_UP_REQUIRED' ? undefined : verdict
  // The token has been replaced since, so its refusal says nothing about the session.
  if (ticket.era !== era || !isSameToken(ticket.record, live)) return

  if (code === 'STEP_UP_REQUIRED') {
    if (ticket.prompt || ticket.isOptional || !mayReplay) throw errorFor(ticket, code)
    ticket.prompt = promptFor(core, verdict, sentAt)
  } else if (live && code === 'ACCESS_TOKEN_EXPIRED') {
    const wouldRefresh = canRefresh(core, live) && !currentFlight(core)
    if (wouldRefresh && ((isStubborn(era, ticket) && !isPast(live.expiresAt)) || ticket.fresh)) {
      throw errorFor(ticket, code, { detail: 'This route refuses even a fresh token.' })
    }
    core.refusal = core.refusal || verdict
  } else if (live) core.refusal = verdict
}
