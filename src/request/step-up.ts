import { report } from '../base/events'
import type { Verdict } from '../types/backend'
import type { Core, Prompt } from '../types/core'

async function ask(core: Core, prompt: Prompt, verdict: Verdict): Promise<void> {
  try {
    prompt.passed = (await core.onStepUp(verdict)) === true
  } catch (error) {
    prompt.passed = false
    report(core, error)
  }
  prompt.closedAt = ++core.tick
  core.wake()
}

/** The prompt that answers a refusal: the open one, one that closed while the request was in the air, or a new one. */
export function promptFor(core: Core, verdict: Verdict, sentAt: number): Prompt {
  const { prompts } = core.era
  let prompt = prompts.get(verdict.requirement)
  if (!prompt || prompt.closedAt <= sentAt) {
    prompts.set(verdict.requirement, (prompt = { closedAt: Infinity }))
    void ask(core, prompt, verdict)
  }
  return prompt
}
