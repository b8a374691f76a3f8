import { vi } from 'vitest'

// The time that a batch takes depends on its size and on the machine.
vi.setConfig({ testTimeout: 0 })

// A long batch: PROPERTY_RUNS=100000 PROPERTY_SEED=7 npx vitest run test/properties
export const settings = {
  numRuns: Number(process.env.PROPERTY_RUNS ?? 1000),
  seed: Number(process.env.PROPERTY_SEED ?? 1),
}
