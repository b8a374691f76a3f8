// A long batch: PROPERTY_RUNS=1000000 PROPERTY_SEED=7 npx vitest run test/properties --testTimeout=0
export const settings = { numRuns: Number(process.env.PROPERTY_RUNS ?? 1000), seed: Number(process.env.PROPERTY_SEED ?? 1) }
