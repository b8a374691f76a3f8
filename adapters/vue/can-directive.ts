import * as Vue from 'vue'
import type { ObjectDirective, VNode } from 'vue'
import { permits } from '../../src/access/decide'
import type { Requirement } from '../../src/access/requirement'
import type { AuthContext } from './context'
import type { Need } from './use-auth'

declare module 'vue' {
  interface GlobalDirectives {
    /** Hides the element unless the signed-in user meets the requirement. */
    vCan: ObjectDirective<HTMLElement, Need>
  }
}

interface ElementState {
  need: Requirement
  /** The element's own inline `display`, while ours overrides it. */
  display: string
  stop?(): void
}

const isHiddenByUs = ({ style }: HTMLElement): boolean =>
  style.display === 'none' && Boolean(style.getPropertyPriority('display'))

function restoreDisplay(element: HTMLElement, display: string): void {
  if (!isHiddenByUs(element)) return
  element.style.removeProperty('display')
  element.style.display = display
}

function displayOf({ props }: VNode): string {
  const style = props?.style
  if (typeof style !== 'string') return style?.display ?? ''
  const [, display = ''] = /(?:^|;)\s*display\s*:([^;!]+)/.exec(style) ?? []
  return display.trim()
}

/** Hides rather than removes: Vue patches around its elements, and breaks if one has left the document. */
export function createCanDirective({ serverState, liveState }: AuthContext): ObjectDirective<HTMLElement, Requirement> {
  const elementStates = new WeakMap<HTMLElement, ElementState>()

  function apply(element: HTMLElement): void {
    const elementState = elementStates.get(element)
    if (!elementState) return
    let isAllowed = false
    try {
      isAllowed = permits(liveState().value, elementState.need)
    } finally {
      // A requirement that throws leaves the element hidden.
      if (isAllowed) restoreDisplay(element, elementState.display)
      else if (!isHiddenByUs(element)) {
        elementState.display = element.style.display
        element.style.setProperty('display', 'none', 'important')
      }
    }
  }

  return {
    getSSRProps: ({ value }) => (permits(serverState, value) ? {} : { style: { display: 'none !important' } }),
    created(element, { value }, vnode) {
      elementStates.set(element, { need: value, display: displayOf(vnode) })
      // Hydration compares the server's style with the template's, so take ours off until `mounted`.
      restoreDisplay(element, displayOf(vnode))
    },
    mounted(element) {
      const elementState = elementStates.get(element) as ElementState
      elementState.stop = Vue.watch(liveState(), () => apply(element))
      apply(element)
    },
    updated(element, { value }) {
      const elementState = elementStates.get(element) as ElementState
      elementState.need = value
      apply(element)
      // A `v-show` written after this directive has yet to set `display`.
      if (isHiddenByUs(element)) void Promise.resolve().then(() => apply(element))
    },
    unmounted(element) {
      elementStates.get(element)?.stop?.()
      elementStates.delete(element)
    },
  }
}
