import { setTimeout as sleep } from 'node:timers/promises'
import { expect } from 'vitest'

/** Only a check that fails waits this long. */
const LIMIT_MS = 40_000
const PATIENCE_MS = 3000

/** Waits for what another tab or process does. */
export const eventually = (read) => expect.poll(read, { timeout: LIMIT_MS, interval: 20 })

/** Waits for something that a browser may never do, such as take a reply for a page that has gone. Never fails. */
export async function giveTime(hasHappened) {
  const timeUp = sleep(PATIENCE_MS, true, { ref: false })
  while (!(await Promise.race([timeUp, hasHappened()]))) await sleep(20)
}

export function deferred() {
  const parts = {}
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }))
  return parts
}

/** Names the step that hangs, which a test's own timeout does not. */
export function withinLimit(promise, awaited) {
  const error = new Error(`Waited ${LIMIT_MS} ms for ${awaited}`)
  return Promise.race([promise, sleep(LIMIT_MS, undefined, { ref: false }).then(() => Promise.reject(error))])
}
