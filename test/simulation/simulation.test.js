import fc from 'fast-check'
import { test } from 'vitest'
import { check } from './check.js'
import { scenarios } from './scenarios.js'

// A long batch: SIMULATION_RUNS=100000 SIMULATION_SEED=7 npx vitest run test/simulation/simulation
const numRuns = Number(process.env.SIMULATION_RUNS ?? 1500)
const seed = Number(process.env.SIMULATION_SEED ?? 1)

test(`keeps every invariant in ${numRuns} random runs from seed ${seed}`, { timeout: 0 }, () =>
  fc.assert(
    fc.asyncProperty(scenarios, fc.scheduler(), async (scenario, scheduler) => void (await check(scenario, scheduler))),
    { numRuns, seed },
  ))
