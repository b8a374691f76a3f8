import { defineConfig } from 'vitest/config'
import { sourceAliases } from './scripts/entry-points.js'

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/**/*.test.{js,jsx,ts}'],
    globalSetup: ['test/support/require-chromium.js'],
    testTimeout: 30_000,
    hookTimeout: 120_000,
  },
})
