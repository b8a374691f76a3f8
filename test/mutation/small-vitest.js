// As much of vitest as the bundled suite uses, on vitest's own matchers and spies. It needs no worker, so one process
// can run the suite for mutant after mutant.
import { format } from 'node:util'
import fakeTimers from '@sinonjs/fake-timers'
import { JestAsymmetricMatchers, JestChaiExpect, JestExtend, setState } from '@vitest/expect'
import { fn, spyOn } from '@vitest/spy'
import * as chai from 'chai'

for (const plugin of [JestExtend, JestChaiExpect, JestAsymmetricMatchers]) chai.use(plugin)
export const { expect } = chai
setState({ assertionCalls: 0 }, expect)

const { setTimeout: realTimeout, clearTimeout: clearRealTimeout } = globalThis
const TEST_TIMEOUT_MS = 5000
const stubs = new Map()
let clock

export const vi = {
  fn,
  spyOn,
  setConfig() {},
  useFakeTimers({ toFake }) {
    vi.useRealTimers()
    clock = fakeTimers.install({ toFake, now: Date.now() })
  },
  useRealTimers: () => void (clock = clock?.uninstall() && undefined),
  isFakeTimers: () => !!clock,
  setSystemTime(time) {
    if (!clock) vi.useFakeTimers({ toFake: ['Date'] })
    clock.setSystemTime(time)
  },
  getTimerCount: () => clock.countTimers(),
  advanceTimersToNextTimer: () => (clock.next(), clock.tick(0)),
  advanceTimersByTimeAsync: async (ms) => (ms ? clock.tickAsync(ms) : clock.tick(0)),
  stubGlobal(name, value) {
    if (!stubs.has(name)) stubs.set(name, globalThis[name])
    globalThis[name] = value
  },
  unstubAllGlobals: () => stubs.forEach((value, name) => (stubs.delete(name), (globalThis[name] = value))),
  async waitFor(check, tries = 200) {
    try {
      return await check()
    } catch (error) {
      if (!tries) throw error
      await new Promise((resolve) => realTimeout(resolve, 5))
      return vi.waitFor(check, tries - 1)
    }
  },
}

export const tests = []
let suites = []
let finishers = []

function withVariants(define) {
  const title = (name, row, args) =>
    format(
      name.replace(/\$(\w+)/g, (_, key) => row?.[key]),
      ...args.slice(0, name.match(/%[sijod]/g)?.length ?? 0),
    )
  return Object.assign(define, {
    skipIf: (isSkipped) => (isSkipped ? withVariants(() => {}) : define),
    each: (rows) => (name, body) =>
      rows.forEach((row) => {
        const args = rows.every(Array.isArray) ? row : [row]
        define(title(name, row, args), () => body(...args))
      }),
  })
}

/** Gives what `body` gives. An asynchronous body must be awaited before the next suite begins. */
export const describe = withVariants((name, body) => {
  const outer = suites
  suites = [...outer, { name, before: [], after: [] }]
  const result = body()
  if (result?.then) return result.then(() => (suites = outer))
  return (suites = outer)
})

export const it = withVariants((name, body) =>
  tests.push({ name: [...suites.map((suite) => suite.name), name].join(' > '), suites, body }),
)
export const beforeEach = (hook) => suites.at(-1).before.push(hook)
export const afterEach = (hook) => suites.at(-1).after.push(hook)
export const onTestFinished = (hook) => finishers.push(hook)
export { it as test, beforeEach as beforeAll, afterEach as afterAll }

/** Gives the test's error, or undefined if it passes. */
export async function run({ suites, body }) {
  let timer
  finishers = suites.flatMap(({ after }) => after)
  try {
    for (const hook of suites.flatMap(({ before }) => before)) await hook()
    await Promise.race([
      body(),
      new Promise((_, reject) => (timer = realTimeout(reject, TEST_TIMEOUT_MS, new Error('Timed out')))),
    ])
  } catch (error) {
    return error ?? new Error('Rejected')
  } finally {
    clearRealTimeout(timer)
    await Promise.allSettled(finishers.reverse().map(async (hook) => hook()))
  }
}
