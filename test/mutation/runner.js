// A Stryker test runner that loads the bundled suite once, and switches mutants inside one process.
// Stryker's runner for vitest starts a worker for each mutant, which takes several times as long.
import { pathToFileURL } from 'node:url'
import { declareValuePlugin, PluginKind } from '@stryker-mutator/api/plugin'

const [PASSED, FAILED] = [0, 1]
/** What the instrumented source reads and writes. */
const stryker = (globalThis.__stryker__ ??= {})
/** Each number is a copy of the suite. A static mutant gets a new copy, which is far quicker than a new process. */
const load = (copy = 0) => import(`${pathToFileURL('test/mutation/suite.bundle.js').href}?${copy}`)
let copies = 0
/** Neighbouring mutants fall to the same tests, so the latest killers go first. */
const killedAt = new Map()

async function dryRun() {
  const { tests, run } = await load()
  const results = []
  for (const [id, test] of tests.entries()) {
    stryker.currentTestId = `${id}`
    const start = performance.now()
    const error = await run(test)
    const timeSpentMs = performance.now() - start
    results.push({
      id: `${id}`,
      name: test.name,
      timeSpentMs,
      status: error ? FAILED : PASSED,
      failureMessage: error?.stack,
    })
  }
  return { status: 'complete', tests: results, mutantCoverage: stryker.mutantCoverage }
}

async function mutantRun({ activeMutant, mutantActivation, testFilter, hitLimit }) {
  const isStatic = mutantActivation === 'static'
  Object.assign(stryker, { activeMutant: undefined, hitLimit: undefined })
  const plain = await load()
  if (isStatic) stryker.activeMutant = activeMutant.id
  const { tests, run, error: loadError } = isStatic ? await load(++copies).catch((error) => ({ error })) : plain
  if (loadError) return { status: 'killed', killedBy: [], failureMessage: `${loadError}`, nrOfTests: 0 }
  Object.assign(stryker, { activeMutant: activeMutant.id, hitLimit, hitCount: 0 })

  const ids = (testFilter ?? tests.map((_, id) => `${id}`)).sort(
    (one, other) => (killedAt.get(other) ?? 0) - (killedAt.get(one) ?? 0),
  )
  for (const [place, id] of ids.entries()) {
    const error = await run(tests[id])
    if (!error) continue
    // What an earlier mutant left behind must not pass for a kill. Stryker tries again in a fresh process.
    Object.assign(stryker, { activeMutant: undefined, hitLimit: undefined })
    if (await plain.run(plain.tests[id])) throw new Error(`Fails with no mutant too: ${tests[id].name}`)
    killedAt.set(id, performance.now())
    return { status: 'killed', killedBy: [id], failureMessage: `${error.message}`.slice(0, 200), nrOfTests: place + 1 }
  }
  return { status: 'survived', nrOfTests: ids.length }
}

// A mutant's stray rejection is no kill: only a failed test is.
const init = async () => void process.on('unhandledRejection', () => {})

export const strykerPlugins = [
  declareValuePlugin(PluginKind.TestRunner, 'bundle', {
    capabilities: () => ({ reloadEnvironment: true }),
    init,
    dryRun,
    mutantRun,
  }),
]
