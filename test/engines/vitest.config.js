import { defineConfig } from 'vitest/config'
import { sourceAliases } from '../../scripts/entry-points.js'
import { chosenEngines } from './support/engines.js'

export default defineConfig({
  test: {
    fileParallelism: false,
    reporters: ['verbose'],
    projects: chosenEngines().map((engine, groupOrder) => ({
      resolve: { alias: sourceAliases },
      test: {
        name: engine,
        provide: { engine },
        include: ['test/engines/*.check.js'],
        sequence: { groupOrder },
        testTimeout: 90_000,
        hookTimeout: 90_000,
      },
    })),
  },
})
