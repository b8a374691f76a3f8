import fc from 'fast-check'
import * as refresh from './invariants/refresh.js'
import * as requests from './invariants/requests.js'
import * as sessions from './invariants/sessions.js'
import * as signIns from './invariants/sign-ins.js'
import { play } from './world/play.js'

/** Each takes a run, and yields the facts of its history that break it. */
const invariants = { ...requests, ...refresh, ...sessions, ...signIns }

function describe(fact, isCulprit) {
  const { type, at, page, index, deviceAt, state, ...details } = fact
  const text = JSON.stringify(details, (_, value) => (value instanceof Error ? (value.code ?? value.message) : value))
  return `${isCulprit ? '>>' : '  '} ${String(at).padStart(7)} ${page?.name ?? '  '} ${type} ${text.replace(/[\\"]/g, '')}`
}

/** For a run that could not be played to its end, such as one that spins. */
function withLastFacts({ message, stack, history = [] }, scenario) {
  const lines = history.slice(-60).map((fact) => describe(fact))
  return new Error([message, JSON.stringify(scenario), ...lines].join('\n'), { cause: stack })
}

/** Plays a scenario. Throws, with the history up to the fault, if an invariant is broken. Gives the run. */
export async function check(scenario, scheduler, only) {
  const run = await play(scenario, scheduler).catch((error) => Promise.reject(withLastFacts(error, scenario)))
  for (const [name, invariant] of Object.entries(invariants)) {
    const [culprit] = only && only !== name ? [] : invariant(run)
    if (!culprit) continue
    const lines = run.history.slice(0, culprit.index + 1).map((fact) => describe(fact, fact === culprit))
    throw new Error(`Broken: ${name}\n${JSON.stringify(scenario)}\n${lines.join('\n')}`)
  }
  return run
}

/** Checks a scenario with simultaneous events in the order in which they came, and then in some seeded orders. */
export async function checkInManyOrders(scenario, { orders = 5 } = {}) {
  await check(scenario)
  for (let seed = 1; seed <= orders; seed++) await check(scenario, fc.sample(fc.scheduler(), { seed, numRuns: 1 })[0])
}
