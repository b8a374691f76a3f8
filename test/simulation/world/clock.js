const EPOCH = Date.UTC(2030, 0, 1)
/** A run that needs more events than this is spinning. */
const MAX_EVENTS = 100_000

const microtasks = () => new Promise((resolve) => setImmediate(resolve))

/**
 * Fake time in which every event belongs to a page, so that a closed page's timers die and a frozen page's wait.
 * Events that are due at the same moment run in the order that fast-check's scheduler picks, or without one as they came.
 */
export function createClock(scheduler) {
  const events = new Set()
  const clock = { now: 0, skewMs: 0, page: undefined, deviceNow: () => EPOCH + clock.now + clock.skewMs }
  let count = 0

  clock.after = (ms, page, run) => {
    const event = { at: clock.now + Math.max(Math.ceil(ms), 0), page, run }
    events.add(event)
    return event
  }
  clock.sleep = (ms, page) => new Promise((resolve) => clock.after(ms, page, resolve))
  clock.timersOf = (page) => [...events].filter((event) => event.isTimer && event.page === page).length

  const dueAt = ({ at, page }) => Math.max(at, page?.frozenUntil ?? 0)

  function fire(event) {
    event.isScheduled = false
    if (dueAt(event) > clock.now || !events.delete(event) || event.page?.isClosed) return
    clock.page = event.page
    event.run()
  }

  /** Runs events until `isDone`, or until none is left. */
  clock.run = async (isDone) => {
    for (await microtasks(); events.size && !isDone(); await microtasks()) {
      if (++count > MAX_EVENTS) throw new Error('The run never comes to rest.')
      let next = Infinity
      for (const event of events)
        if (!(event.page?.isClosed && events.delete(event))) next = Math.min(next, dueAt(event))
      if (next === Infinity) continue
      if (!scheduler?.count()) clock.now = Math.max(next, clock.now)
      const ready = [...events].filter((event) => dueAt(event) <= clock.now)
      // A page that thaws works off its backlog oldest first.
      const oldest = Math.min(...ready.map(({ at }) => at))
      const due = ready.filter(({ at, isScheduled }) => at === oldest && !isScheduled)
      if (!scheduler || (due.length === 1 && !scheduler.count())) fire(due[0])
      else {
        for (const event of due) {
          event.isScheduled = true
          scheduler.schedule(Promise.resolve()).then(() => fire(event))
        }
        await scheduler.waitNext(1)
      }
    }
  }

  /** Takes over the globals that the core reads. Gives the function that restores them. */
  clock.install = () => {
    const real = { setTimeout, clearTimeout, now: Date.now, random: Math.random }
    let seed = 1
    globalThis.setTimeout = (run, ms) => Object.assign(clock.after(ms, clock.page, run), { isTimer: true })
    globalThis.clearTimeout = (event) =>
      events.delete(event) || event?.isTimer || real.clearTimeout.call(globalThis, event)
    Date.now = clock.deviceNow
    Math.random = () => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff
    return () => {
      Object.assign(globalThis, { setTimeout: real.setTimeout, clearTimeout: real.clearTimeout })
      Date.now = real.now
      Math.random = real.random
    }
  }
  return clock
}
