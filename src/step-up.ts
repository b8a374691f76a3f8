import type { Context } from './context'
import type { Identity } from './identity'
import type { Verdict } from './types/backend'

export interface Prompt {
  era: number
  /** Undefined while the user is being asked. */
  passed?: boolean
  /** The value of `tick` once the prompt had closed. */
  closedAt: number
}

export interface StepUps {
  /** Counts closed prompts. A request notes it when it is sent. */
  tick(): number
  /** The prompt that answers this refusal: the open one, one that closed while the request was in the air, or a new one. */
  promptFor(verdict: Verdict, sentAt: number): Prompt
  isOpen(): boolean
}

export function createStepUps({ onStepUp, platform, emit }: Context, identity: Identity): StepUps {
  const prompts = new Map<string | undefined, Prompt>()
  let tick = 0

  async function ask(prompt: Prompt, verdict: Verdict): Promise<void> {
    try {
      prompt.passed = (await onStepUp?.(verdict)) === true
    } catch (error) {
      prompt.passed = false
      platform.report?.(error)
    }
    prompt.closedAt = ++tick
    emit('wake')
  }

  return {
    tick: () => tick,
    promptFor(verdict, sentAt) {
      const last = prompts.get(verdict.requirement)
      if (last?.era === identity.era() && last.closedAt > sentAt) return last
      const prompt = { era: identity.era(), closedAt: Infinity }
      prompts.set(verdict.requirement, prompt)
      void ask(prompt, verdict)
      return prompt
    },
    isOpen: () => [...prompts.values()].some(({ era, passed }) => passed === undefined && era === identity.era()),
  }
}
