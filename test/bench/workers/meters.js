import { setImmediate } from 'node:timers/promises'

/** The bytes that are still reachable. Finalizers run between the collections. */
export async function heapUsed() {
  for (let pass = 0; pass < 3; pass++) {
    await setImmediate()
    globalThis.gc()
  }
  return process.memoryUsage().heapUsed
}

/** Nothing here waits for a network or a timer, so CPU time is the whole cost, and other programs disturb it less. */
export function cpuMs() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}
