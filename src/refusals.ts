import type { Context } from './context'
import { versionOf } from './record'
import { canRefresh, isPast } from './stamps'
import type { StepUps } from './step-up'
import { createStubbornRoutes } from './stubborn-routes'
import { errorFor, type Ticket } from './ticket'
import type { GateParts } from './token-gate'
import type { Verdict } from './types/backend'

/** Notes a refusal for the gate to act on. Throws where sending the request again cannot help. */
export type Refuse = (ticket: Ticket, verdict: Verdict, mayReplay: boolean) => void

export function createRefuse({ backend }: Context, { store, identity, lifecycle, flights }: GateParts, stepUps: StepUps): Refuse {
  const stubborn = createStubbornRoutes(() => `${identity.era()}:${flights.lastRenewed()}`)

  return (ticket, verdict, mayReplay) => {
    const record = store.live()
    const isStepUp = verdict.code === 'STEP_UP_REQUIRED'
    ticket.verdict = isStepUp ? undefined : verdict
    // The token has been replaced since, so its refusal says nothing about the session.
    if (ticket.era !== identity.era() || versionOf(ticket.record) !== versionOf(record)) return

    if (isStepUp) {
      if (ticket.prompt || ticket.isOptional || !mayReplay) throw errorFor(ticket, 'STEP_UP_REQUIRED')
      ticket.prompt = stepUps.promptFor(verdict, ticket.sentAt)
    } else if (record) {
      const route = ticket.event.url
      const wouldRefresh = verdict.code === 'ACCESS_TOKEN_EXPIRED' && canRefresh(record, backend) && !flights.current()
      if (wouldRefresh && ticket.fresh === versionOf(record)) stubborn.add(route)
      if (wouldRefresh && (ticket.fresh || (stubborn.has(route) && !isPast(record.expiresAt)))) throw errorFor(ticket, 'ACCESS_TOKEN_EXPIRED')
      lifecycle.noteRefusal(record, verdict)
    }
  }
}
