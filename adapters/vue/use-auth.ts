import * as Vue from 'vue'
import type { ComputedRef } from 'vue'
import { reject } from '../../src/access/check-input'
import { advice } from '../../src/base/errors'
import { permits } from '../../src/access/decide'
import type { RequirementOf } from '../../src/access/requirement'
import type { Session, SessionState } from '../../src/types/session'
import { checkVue } from './check-vue'
import { CONTEXT, type AuthContext, type LiveState } from './context'

/**
 * Add `session: typeof session` to this interface, and `useAuth()` knows your `User` type everywhere. Add `permissions`
 * and `roles` as unions of names, and a requirement with any other name does not compile.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Register {}

/** A requirement, of the names in `Register`. */
export type Need = RequirementOf<Register>

type RegisteredUser = Register extends { session: Session<infer User> } ? User : unknown

type StateRefs<User> = { readonly [Field in keyof SessionState<User>]: ComputedRef<SessionState<User>[Field]> }

export interface Auth<User = RegisteredUser> extends StateRefs<User>, Pick<Session<User>, 'signIn' | 'signOut'> {
  /** Reactive, and false until someone is signed in. */
  can(requirement: Need): boolean
  session: Session<User>
}

interface WithSignInId {
  /** Changes with each sign-in, and stays through its refreshes. Undefined for a guest, on a server and while hydrating. */
  readonly signInId: ComputedRef<string | undefined>
}

/** Mini-program builds of Vue do not export `ssrContextKey`. */
const isServerRender = (): boolean => Boolean(Vue.inject(Symbol.for('v-scx'), null))

function useState({ serverState, liveState }: AuthContext): () => LiveState {
  if (isServerRender()) return () => serverState
  const live = liveState()
  const instance = Vue.getCurrentInstance()
  // A component has an element before it is mounted only if it is hydrating. Asking each one covers those that hydrate late.
  if (!instance?.vnode.el || instance.isMounted) return () => live.value
  const isHydrating = Vue.shallowRef(true)
  const checkMounted = (): void => {
    isHydrating.value = !instance.isMounted
  }
  Vue.onMounted(checkMounted, instance)
  // A hook that is added during the render itself, as by a store's first use, may never be called.
  void Promise.resolve().then(checkMounted)
  return () => (isHydrating.value ? serverState : live.value)
}

/** The session's state as read-only refs, with `can`, `signIn` and `signOut`. Call it in `setup` or a Pinia store. */
export function useAuth<User = RegisteredUser>(): Auth<User> & WithSignInId {
  checkVue()
  const context = Vue.inject(CONTEXT, null)
  if (!context)
    reject(
      'useAuth() needs app.use(createAuth(session)), and works only in setup().' + advice('Elsewhere use the session.'),
    )
  const session = context.session as Session<User>
  const state = useState(context) as () => LiveState<User>
  return {
    status: Vue.computed(() => state().status),
    user: Vue.computed(() => state().user),
    roles: Vue.computed(() => state().roles),
    permissions: Vue.computed(() => state().permissions),
    expiresAt: Vue.computed(() => state().expiresAt),
    signInId: Vue.computed(() => state().signInId),
    can: (requirement) => permits(state(), requirement),
    signIn: (reply, options) => session.signIn(reply, options),
    signOut: () => session.signOut(),
    session,
  }
}
