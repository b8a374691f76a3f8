/** Work that may still be under way. Undefined where it is done, as it always is with synchronous storage. */
export type Pending = Promise<void> | undefined

/** Runs `next` once `pending` is done: at once, if it is. */
export function whenDone(pending: Pending, next: (() => Pending) | (() => void)): Pending {
  return pending ? pending.then(next) : (next() as Pending)
}
