import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: { include: ['test/mutation/suite.bundle.js'], testTimeout: 3000, experimental: { viteModuleRunner: false } },
})
