import { watch, type ObjectDirective, type VNode } from 'vue'
import { permits } from '../../src/access/decide'
import type { Requirement } from '../../src/access/requirement'
import type { AuthContext } from './context'

declare module 'vue' {
  interface GlobalDirectives {
    /** Hides the element unless the signed-in user meets the requirement. */
    vCan: ObjectDirective<HTMLElement, Requirement>
  }
}

interface Gate {
  need: Requirement
  /** The element's own inline `display`, while ours covers it. */
  display: string
  stop?(): void
}

const isCovered = ({ style }: HTMLElement): boolean =>
  style.display === 'none' && !!style.getPropertyPriority('display')

function uncover(element: HTMLElement, display: string): void {
  if (!isCovered(element)) return
  element.style.removeProperty('display')
  element.style.display = display
}

function displayOf({ props }: VNode): string {
  const style = props?.style
  return (typeof style === 'string' ? /(?:^|;)\s*display\s*:([^;!]+)/.exec(style)?.[1]?.trim() : style?.display) ?? ''
}

/** Hides rather than removes: Vue patches around its elements, and breaks if one has left the document. */
export function createCanDirective({ serverState, liveState }: AuthContext): ObjectDirective<HTMLElement, Requirement> {
  const gates = new WeakMap<HTMLElement, Gate>()

  function apply(element: HTMLElement): void {
    const gate = gates.get(element)
    if (!gate) return
    let allowed = false
    try {
      allowed = permits(liveState().value, gate.need)
    } finally {
      // A requirement that throws leaves the element hidden.
      if (allowed) uncover(element, gate.display)
      else if (!isCovered(element)) {
        gate.display = element.style.display
        element.style.setProperty('display', 'none', 'important')
      }
    }
  }

  return {
    getSSRProps: ({ value }) => (permits(serverState, value) ? {} : { style: { display: 'none !important' } }),
    created(element, { value }, vnode) {
      gates.set(element, { need: value, display: displayOf(vnode) })
      // Hydration compares the server's style with the template's, so take ours off until `mounted`.
      uncover(element, displayOf(vnode))
    },
    mounted(element) {
      const gate = gates.get(element) as Gate
      gate.stop = watch(liveState(), () => apply(element))
      apply(element)
    },
    updated(element, { value }) {
      ;(gates.get(element) as Gate).need = value
      apply(element)
      // A `v-show` written after this directive has yet to set `display`.
      if (isCovered(element)) void Promise.resolve().then(() => apply(element))
    },
    unmounted(element) {
      gates.get(element)?.stop?.()
      gates.delete(element)
    },
  }
}
