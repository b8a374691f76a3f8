import type { Events } from '../base/events'
import type { FullBackend } from '../http/backend'
import { isSuccess, mayBeRefusal, readReply } from '../http/reply'
import type { Verdict } from '../types/backend'
import type { Answer, Renewal } from './renewal'
import type { TrackedRequest } from './request'

/** What a reply means for the session. */
export interface Examiner {
  /** Whether a reply with this status is looked at. */
  examines(status: number): boolean
  /** Takes in any renewal that came with the reply, and gives the verdict if it is a refusal of the token. */
  examine(request: TrackedRequest, answer: Answer): Promise<Verdict | undefined>
  /** For `authMode: 'attach'`, whose replies are the caller's alone to judge. */
  glanceAt(request: TrackedRequest, answer: Answer): Promise<void>
}

interface Parts {
  backend: Pick<FullBackend, 'classify' | 'envelope'>
  renewal: Renewal
  events: Events
}

export function createExaminer({ backend, renewal, events }: Parts): Examiner {
  const examines = (status: number): boolean => mayBeRefusal(backend, status)

  async function examine({ carried, event }: TrackedRequest, answer: Answer): Promise<Verdict | undefined> {
    const { outcome, provenance } = answer
    if (provenance === 'foreign') return undefined

    let verdict: Verdict | undefined
    // Like a bare 401, a redirect to the login page does not say whether a refresh would help.
    if (provenance === 'loginPage') verdict = { code: 'ACCESS_TOKEN_EXPIRED' }
    else if (examines(outcome.status))
      verdict = backend.classify({ ...(await readReply(outcome)), hadToken: !!carried })

    // FORBIDDEN is no refusal of the token: the server knows who is asking.
    const refusalCode = verdict?.code === 'FORBIDDEN' ? undefined : verdict?.code
    if (!refusalCode) renewal.slide(carried)
    const renewing = renewal.adoptFromHeaders(carried, answer)
    if (renewing) await renewing

    if (refusalCode) {
      events.emit('refused', { code: refusalCode, ...event })
      return verdict
    }
    if (verdict) events.emit('forbidden', { reason: verdict.reason, requirement: verdict.requirement, ...event })
    return undefined
  }

  async function glanceAt({ carried }: TrackedRequest, answer: Answer): Promise<void> {
    const isFromApi = answer.provenance === 'direct' || answer.provenance === 'redirected'
    if (isFromApi && isSuccess(answer.outcome.status)) renewal.slide(carried)
    await renewal.noteHeaders(carried, answer)
  }

  return { examines, examine, glanceAt }
}
