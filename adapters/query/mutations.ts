// At a change of user a mutation stops where it is: nothing more of it is called, and its promise rejects. TanStack
// Query cannot cancel one, so each has its functions wrapped. Only a mutation that may be making the change goes on:
// a guest's that has been sent, as a login form's has, and one that is calling `signOut`.
import { AuthError } from '../../src/base/errors'
import { isThenable, noop } from '../../src/base/values'
import { withoutFutileRetries, type Connection, type Owner } from './connection'
import {
  adaptOptions,
  blankMutationState,
  type Callback,
  type Mutation,
  type MutationObserver,
  type MutationOptions,
} from './tanstack'

export interface Mutations {
  /** Gives the callbacks that were under way, as nothing can stop those. */
  dropAll(former: Owner): PromiseLike<unknown>[]
  stop(): void
}

interface Run {
  /** 'waiting': for its turn, the network, `onMutate` or a retry. 'calling': `mutationFn` is on the stack. */
  phase: 'waiting' | 'calling' | 'sent' | 'dropped'
  observers: Set<MutationObserver>
  /** The last of its callbacks that gave a promise. */
  callback?: PromiseLike<unknown>
  reject(error: AuthError): void
}

const CALLBACKS = ['onMutate', 'onSuccess', 'onError', 'onSettled'] as const

/** An error in its place would start a retry or a rollback, and the cache's own callbacks. */
const halt = (): Promise<never> => new Promise(noop)

const isDropped = (run: Run): boolean => run.phase === 'dropped'

function guardCallback(run: Run, callback: Callback | undefined): Callback {
  return (...args) => {
    if (isDropped(run)) return halt()
    const result = callback?.(...args)
    if (isThenable(result)) run.callback = result
    return result
  }
}

function guardMutationFn(run: Run, mutationFn: Callback): Callback {
  function enter(phase: Run['phase']): void {
    if (!isDropped(run)) run.phase = phase
  }
  return (...args) => {
    if (isDropped(run)) return halt()
    enter('calling')
    const result = new Promise((resolve) => resolve(mutationFn(...args)))
    enter('sent')
    result.catch(() => enter('waiting'))
    return result.finally(() => (isDropped(run) ? halt() : undefined))
  }
}

function guardOptions(connection: Connection, run: Run, owner: Owner, options: MutationOptions): MutationOptions {
  const { mutationFn, retry = false } = options
  const mayRetry = withoutFutileRetries(connection, retry)
  const guarded: MutationOptions = {
    ...options,
    mutationFn: mutationFn && guardMutationFn(run, mutationFn),
    retry: (failures, error) => connection.owner === owner && mayRetry(failures, error),
  }
  for (const name of CALLBACKS) guarded[name] = guardCallback(run, options[name])
  return guarded
}

export function watchMutations(connection: Connection): Mutations {
  const cache = connection.client.getMutationCache()
  /** It holds a pending mutation that the app has cleared from the cache too, as that one still runs. */
  const runs = new Map<Mutation, Run>()

  function watch(mutation: Mutation): void {
    const { owner } = connection
    const run: Run = { phase: 'waiting', observers: new Set(), reject: noop }
    const dropped = new Promise<never>((_, reject) => {
      run.reject = reject
    })
    dropped.catch(noop)
    runs.set(mutation, run)
    adaptOptions(mutation, (options) => guardOptions(connection, run, owner, options))

    const execute = mutation.execute.bind(mutation)
    const resume = mutation.continue.bind(mutation)
    mutation.execute = (variables) => Promise.race([dropped, execute(variables)])
    // The client awaits this before it resumes its queries. The next in a scope is resumed with nobody listening.
    mutation.continue = () => {
      const resumed = Promise.race([dropped, resume()])
      resumed.catch(noop)
      return resumed
    }
  }

  function mayBeTheChange(mutation: Mutation, { phase }: Run, former: Owner): boolean {
    return mutation.state.status === 'pending' && (phase === 'calling' || (phase === 'sent' && !former.signInId))
  }

  function drop(mutation: Mutation, run: Run): void {
    run.phase = 'dropped'
    run.reject(new AuthError('SESSION_CHANGED'))
    runs.delete(mutation)
    mutation.state = blankMutationState()
    for (const observer of [...run.observers]) observer.reset()
    cache.remove(mutation)
  }

  cache.getAll().forEach(watch)
  const stop = cache.subscribe((event) => {
    const { mutation } = event
    if (event.type === 'added') watch(mutation)
    const observers = runs.get(mutation)?.observers
    if (event.type === 'observerAdded') observers?.add(event.observer)
    if (event.type === 'observerRemoved') observers?.delete(event.observer)
    if (event.type === 'removed' && mutation.state.status !== 'pending' && !observers?.size) runs.delete(mutation)
  })

  return {
    dropAll(former) {
      const ended = [...runs].filter(([mutation, run]) => !mayBeTheChange(mutation, run, former))
      for (const [mutation, run] of ended) drop(mutation, run)
      return ended.flatMap(([, { callback }]) => (callback ? [callback] : []))
    },
    stop,
  }
}
