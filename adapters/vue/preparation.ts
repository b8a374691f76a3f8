import { createSignal, type Subscribe } from '../../src/base/signal'
import { noop } from '../../src/base/values'
import type { Session } from '../../src/types/session'
import { addRouteUntil } from './added-routes'
import type { BasicRouter, Router } from './router'

export interface PrepareContext<AppRouter extends BasicRouter = Router> {
  /** The router's own, except that these routes are removed when the sign-in ends. */
  addRoute: AppRouter extends { addRoute: infer AddRoute } ? AddRoute : never
  /** Aborts when the sign-in ends, or `prepare` fails. Pass it to requests, so that no late reply reaches the next user. */
  signal: AbortSignal
}

/** 'outlived': the sign-in ended first. */
export type Outcome = { kind: 'done' } | { kind: 'failed'; error: unknown } | { kind: 'outlived' }

/** 'needless': nobody is signed in, or the app has no `prepare`. */
type State = { kind: 'needless' | 'due' | 'done' | 'failed' } | { kind: 'running'; outcome: Promise<Outcome> }

/** Runs the app's `prepare` for each sign-in. */
export interface Preparation {
  /** The app has a `prepare`, so its routes come and go. */
  isUsed: boolean
  status(): State['kind']
  /** Starts the run that is due or has failed, or joins the one under way. Undefined if there is nothing to wait for. */
  run(): Promise<Outcome> | undefined
  /** Tells when a sign-in begins or ends, and when a run does. */
  subscribe: Subscribe
  /** Also removes the added routes. */
  stop(): void
}

export function createPreparation(
  router: Router,
  session: Session,
  prepare: ((context: PrepareContext) => unknown) | undefined,
): Preparation {
  const changes = createSignal()
  let state: State = { kind: 'needless' }
  let latestRun: AbortController | undefined

  function become(kind: 'needless' | 'due' | 'done' | 'failed'): void {
    state = { kind }
    changes.notify()
  }

  function start(): Promise<Outcome> {
    const controller = new AbortController()
    const { signal } = controller
    latestRun = controller

    const outcome = new Promise<Outcome>((resolve) => {
      // A `prepare` that hangs must not hold up the way to the login page.
      signal.addEventListener('abort', () => resolve({ kind: 'outlived' }))

      function finish(result: Exclude<Outcome, { kind: 'outlived' }>): void {
        if (signal.aborted) return
        resolve(result)
        // The next try starts with no routes from this one.
        if (result.kind === 'failed') controller.abort()
        become(result.kind)
      }
      Promise.resolve()
        .then(() => signal.aborted || prepare?.({ addRoute: addRouteUntil(router, signal), signal }))
        .then(
          () => finish({ kind: 'done' }),
          (error: unknown) => finish({ kind: 'failed', error }),
        )
    })
    state = { kind: 'running', outcome }
    return outcome
  }

  function onSignIn(): () => void {
    become('due')
    return () => {
      latestRun?.abort()
      become('needless')
    }
  }

  return {
    isUsed: !!prepare,
    status: () => state.kind,
    run() {
      if (state.kind === 'running') return state.outcome
      return state.kind === 'due' || state.kind === 'failed' ? start() : undefined
    },
    subscribe: changes.subscribe,
    stop: prepare ? session.whileSignedIn(onSignIn) : noop,
  }
}
