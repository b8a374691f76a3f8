import type { InjectionKey, Ref } from 'vue'
import type { Session, SessionState } from '../../src/types/session'

export interface LiveState<User = unknown> extends SessionState<User> {
  signInId?: string
}

export interface AuthContext {
  session: Session
  /** Shown on the server, and by each component until it has hydrated. */
  serverState: SessionState
  /** Subscribes on first use, so that rendering on a server leaves no listener behind. */
  liveState(): Ref<LiveState>
}

export const CONTEXT = 'tokenlatch' as unknown as InjectionKey<AuthContext>
