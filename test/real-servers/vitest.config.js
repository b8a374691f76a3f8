import { defineConfig } from 'vitest/config'
import { sourceAliases } from '../../scripts/entry-points.js'

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/real-servers/*.check.js'],
    env: { BETTER_AUTH_TELEMETRY: '0' },
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
})
