// A change of any menu builds the stage anew. What the user has typed is carried over here, in memory only.
import { onScopeDispose, ref, type Ref } from 'vue'

const drafts = new Map<string, Ref>()
let isRebuilding = false

/** Like `ref`, but the value survives `keepingDrafts`. It goes when its component goes in any other way. */
export function useDraft<Value>(name: string, initial: Value): Ref<Value> {
  const draft = drafts.get(name) ?? ref(initial)
  drafts.set(name, draft)
  onScopeDispose(() => {
    if (!isRebuilding) drafts.delete(name)
  })
  return draft
}

export function keepingDrafts(takeDown: () => void): void {
  isRebuilding = true
  takeDown()
  isRebuilding = false
}
