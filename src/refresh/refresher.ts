import { createSignal, type Subscribe } from '../base/signal'
import type { SignIn } from '../sign-in/sign-in'
import { TIMED_OUT, type Outage } from './backoff'
import { createJob, type Goal, type Job, type JobParts, type Plan } from './job'

export type RefreshState =
  | { kind: 'idle' }
  | { kind: 'running'; goal: Goal }
  /** It has timed out, but the call may still answer, so no other may start. */
  | { kind: 'overdue'; goal: Goal }
  /** After an outage. */
  | { kind: 'paused'; outage: Outage }

/** Runs one job at a time for the present sign-in: a refresh, or its end. */
export interface Refresher {
  state(): RefreshState
  /** Whether a job is running or overdue. */
  isBusy(): boolean
  /** Starts a job, pause or not. It must not be busy. */
  start(plan: Plan): void
  /** Joins the job under way, or starts one. Gives the outage instead, if there is nothing to wait for. */
  joinOrStart(plan: Plan): Outage | undefined
  /** Keeps the job under way from making its call, if it has not yet. */
  abandon(): void
  /** Tells when a job is overdue or finished. */
  subscribe: Subscribe
}

interface Parts extends JobParts {
  signIn: Pick<SignIn, 'renew' | 'rotate' | 'setAside'>
}

export function createRefresher(parts: Parts): Refresher {
  const { backoff, reauthenticator, signIn } = parts
  const changes = createSignal()
  let latestJob: Job | undefined

  function currentJob(): Job | undefined {
    return latestJob && latestJob.phase() !== 'finished' && latestJob.isRelevant() ? latestJob : undefined
  }

  function start(plan: Plan): void {
    // `setTokens` may overtake the call, in this tab or another.
    const renew: SignIn['renew'] = (present, grant, ageMs) =>
      present.setAt === plan.record.setAt ? signIn.renew(present, grant, ageMs) : signIn.rotate(present, grant)
    latestJob?.supersede()
    latestJob = createJob({ ...parts, signIn: { ...signIn, renew } }, plan, changes.notify)
    void latestJob.run()
  }

  /** Ending a sign-in takes no refresh call, so only a paused `reauthenticate` hook can hold it back. */
  function outageAgainst(goal: Goal): Outage | undefined {
    if (goal.kind === 'refresh') return backoff.pausedBy()
    const mayReauthenticate = goal.kind === 'end' && goal.verdict.code !== 'TOKEN_INVALID'
    return mayReauthenticate ? reauthenticator.pausedBy() : undefined
  }

  return {
    state() {
      const job = currentJob()
      if (job) return { kind: job.phase() === 'overdue' ? 'overdue' : 'running', goal: job.goal }
      const outage = backoff.pausedBy()
      return outage ? { kind: 'paused', outage } : { kind: 'idle' }
    },
    isBusy: () => !!currentJob(),
    start,
    joinOrStart(plan) {
      const job = currentJob()
      if (job) {
        if (job.phase() === 'overdue') return TIMED_OUT
        if (plan.mayPrompt) job.allowPrompt()
        return undefined
      }
      const outage = outageAgainst(plan.goal)
      if (!outage) start(plan)
      return outage
    },
    abandon: () => latestJob?.supersede(),
    subscribe: changes.subscribe,
  }
}
