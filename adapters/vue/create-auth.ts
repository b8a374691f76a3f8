import * as Vue from 'vue'
import type { App, Ref } from 'vue'
import { warnOfUnknown } from '../../src/base/check-options'
import { LOADING } from '../../src/access/loading-state'
import { watchSignIns } from '../../src/access/owner'
import type { Session, SessionState } from '../../src/types/session'
import { checkSession } from '../check-session'
import { unlessPromise, warn } from '../warn'
import { createCanDirective } from './can-directive'
import { checkVue } from './check-vue'
import { CONTEXT, type AuthContext, type LiveState } from './context'

const readState = (session: Session): LiveState => ({ ...session.getState(), signInId: session.getSignInId?.() })

/**
 * The plugin behind `useAuth` and `v-can`: `app.use(createAuth(session))`.
 * `serverState` is what a server renders and the browser hydrates. Default: 'loading'.
 */
export function createAuth<User>(
  session: Session<User>,
  options: { serverState?: SessionState<User> } = {},
): { install(app: App): void } {
  checkVue()
  checkSession(session, 'createAuth()', 'binding')
  warnOfUnknown(warn, 'createAuth()', options, ['serverState'])
  return {
    install(app) {
      let state: Ref<LiveState> | undefined
      let stops: (() => void)[] = []
      function liveState(): Ref<LiveState> {
        if (state) return state
        const live = Vue.shallowRef(readState(session))
        function update(): void {
          live.value = readState(session)
        }
        stops = [session.subscribe(update), watchSignIns(session, update)]
        state = live
        return live
      }
      const serverState = unlessPromise('serverState', options.serverState) ?? LOADING
      const context: AuthContext = { session, serverState, liveState }
      app.provide(CONTEXT, context)
      app.directive('can', createCanDirective(context))

      // `app.onUnmount` needs Vue 3.5.
      const { unmount } = app
      app.unmount = () => {
        stops.forEach((stop) => stop())
        unmount()
      }
    },
  }
}
