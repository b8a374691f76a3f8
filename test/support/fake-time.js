import { vi } from 'vitest'

/** Immediates stay real: the intercepted network runs on them. */
export const useFakeTime = () => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })

const DAY_MS = 86_400_000
const turn = () => new Promise((resolve) => setImmediate(resolve))

/** Lets everything happen that needs no time to pass. */
export async function settle() {
  for (let turns = 0; turns < 8; turns++) {
    await vi.advanceTimersByTimeAsync(0)
    await turn()
  }
}

/** Moves the clock from timer to timer, and lets the network answer after each. */
export async function advance(ms) {
  let isOver = false
  await settle()
  setTimeout(() => (isOver = true), Math.min(ms, DAY_MS))
  while (!isOver) {
    vi.advanceTimersToNextTimer()
    await settle()
  }
  if (ms > DAY_MS) await advance(ms - DAY_MS)
}

/** Moves the clock and fires no timer, as sleep does. */
export const sleepDevice = (ms) => vi.setSystemTime(Date.now() + ms)

/** A promise's outcome so far, as `value` or `error`. */
export function track(promise) {
  const tracked = { settled: false }
  promise.then(
    (value) => Object.assign(tracked, { settled: true, value }),
    (error) => Object.assign(tracked, { settled: true, error }),
  )
  return tracked
}

/** The outcome of a promise that must settle within `ms` of fake time. */
export async function outcomeOf(promise, ms = 0) {
  const tracked = track(promise)
  await (ms ? advance(ms) : settle())
  if (!tracked.settled) throw new Error(`Still pending after ${ms} ms`)
  return tracked
}

export function deferred() {
  const gate = {}
  gate.promise = new Promise((resolve, reject) => Object.assign(gate, { resolve, reject }))
  return gate
}
