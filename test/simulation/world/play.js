import { createBrowser } from './browser.js'
import { createClock } from './clock.js'
import { createNetwork } from './network.js'
import { createServer } from './server.js'
import { perform } from './steps.js'

/** Longer than any chain of late replies, timeouts and pauses that the steps can leave behind. */
const REST_MS = 400_000

const DEFAULTS = {
  tabs: [{}],
  storage: 'local',
  refresh: 'rotating',
  accessTtlMs: 60_000,
  refreshTtlMs: 86_400_000,
  tellsLifetimes: true,
}

function createWorld(setup, scheduler) {
  const clock = createClock(scheduler)
  const history = []
  const note = (type, fact) =>
    history.push({ type, index: history.length, at: clock.now, deviceAt: clock.deviceNow(), ...fact })
  const world = { setup, clock, history, note, pages: [], loads: 0, dialog: { answer: 'cancel', afterMs: 0 } }
  world.server = createServer(world)
  world.network = createNetwork(world)
  world.browser = createBrowser(world)
  return world
}

async function playSteps(world, steps) {
  for (const step of steps) {
    let isDone = false
    world.clock.after(step.afterMs ?? 0, undefined, () => {
      perform(world, step)
      isDone = true
    })
    await world.clock.run(() => isDone)
  }
}

/**
 * Opens the tabs and plays the steps. Then all faults end and the world comes to rest, each tab makes a last request,
 * the first tab is reloaded, and all are disposed. Gives the history of all that happened.
 */
export async function play(scenario, scheduler) {
  const setup = { ...DEFAULTS, ...scenario.setup }
  const world = createWorld(setup, scheduler)
  const { clock, note, history } = world
  const inEachTab = (step) => setup.tabs.map((_, tab) => ({ ...step, tab }))
  const rest = (afterMs) => playSteps(world, [{ do: 'wait', afterMs }])
  const noteViews = (type) =>
    world.pages.forEach((page) => page.isClosed || page.isDisposed || note(type, { page, ...page.view() }))

  const restore = clock.install()
  try {
    await playSteps(world, [...inEachTab({ do: 'load' }), { do: 'wait', afterMs: 1000 }, ...scenario.steps])
    await playSteps(world, [
      { do: 'network', afterMs: 1 },
      { do: 'dialog', answer: 'cancel' },
    ])
    for (const page of world.pages) page.storageFault = undefined
    await rest(REST_MS)
    noteViews('rested')
    await playSteps(world, inEachTab({ do: 'request', isProbe: true, afterMs: 3000 }))
    await rest(60_000)
    noteViews('probed')
    await playSteps(world, [{ do: 'load' }, { do: 'wait', afterMs: 20_000 }])
    note('relaunched', { page: world.pages[0], ...world.pages[0].view() })
    note('ended')
    await playSteps(world, inEachTab({ do: 'dispose' }))
    await rest(1)
    for (const { type, page } of [...history])
      if (type === 'disposed') note('left', { page, holdings: world.browser.holdingsOf(page) })
  } catch (error) {
    throw Object.assign(error, { history })
  } finally {
    restore()
  }
  const byType = {}
  for (const fact of history) (byType[fact.type] ??= []).push(fact)
  const all = (type) => byType[type] ?? []
  return { setup, history, all, before: (fact, type) => all(type).filter(({ index }) => index < fact.index) }
}
