/** Times are `performance.now()`. */
export interface Step {
  kind: 'sent' | 'refused' | 'queued' | 'replayed' | 'refreshing'
  at: number
}

export interface Outcome {
  isOk: boolean
  /** 'ok', an AuthError's code, or a few words. */
  text: string
  at: number
}

/** A request or a refresh. Each step lasts until the next one, or the outcome. */
export interface Lane {
  label: string
  steps: Step[]
  /** What the server asked for when it refused the request. One request can be refused for both. */
  lacked?: { token?: boolean; secondFactor?: boolean }
  outcome?: Outcome
}

/** What followed from one action. */
export interface Scene {
  title: string
  startedAt: number
  requests: Lane[]
  refreshes: Lane[]
  /** When another tab's refresh reached this one. */
  sharedRefreshes: number[]
  /** Counted by the server, retries included. */
  refreshCalls: number
  loginTrips: number
}

export const newScene = (title: string): Scene => ({
  title,
  startedAt: performance.now(),
  requests: [],
  refreshes: [],
  sharedRefreshes: [],
  refreshCalls: 0,
  loginTrips: 0,
})

export const lanesOf = ({ requests, refreshes }: Scene): Lane[] => [...requests, ...refreshes]

export const isRunning = (scene: Scene): boolean => lanesOf(scene).some(({ outcome }) => !outcome)

export const endOf = (scene: Scene): number =>
  Math.max(scene.startedAt, ...lanesOf(scene).map(({ outcome }) => outcome?.at ?? 0))
