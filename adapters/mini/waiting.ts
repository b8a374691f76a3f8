import { pause } from '../pause'

/** Rejects, naming `what`, unless `work` settles in time. */
export function withTimeout<Value>(ms: number, what: string, work: Promise<Value>): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(`${what} timed out.`)), ms)
    void work.then(resolve, reject).then(() => clearTimeout(timer))
  })
}

const POLL_MS = 50

/** Whether `isDone` came true in time. It counts polls, so time in which the app was suspended is left out. */
export async function pollFor(ms: number, isDone: () => unknown): Promise<boolean> {
  for (let waitedMs = 0; !isDone(); waitedMs += POLL_MS) {
    if (waitedMs >= ms) return false
    await pause(POLL_MS)
  }
  return true
}
