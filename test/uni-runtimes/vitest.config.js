import { defineConfig } from 'vitest/config'
import { sourceAliases } from '../../scripts/entry-points.js'

export default defineConfig({
  resolve: { alias: sourceAliases },
  test: { include: ['test/uni-runtimes/*.check.js'], testTimeout: 30_000 },
})
