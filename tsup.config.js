import { defineConfig } from 'tsup'
import { entryPoints } from './scripts/entry-points.js'

export default defineConfig({
  entry: entryPoints,
  format: ['esm', 'cjs'],
  // webpack 4, which builds Vue 2 uni-app projects, cannot parse anything newer.
  target: 'es2017',
  platform: 'neutral',
  // Shared chunks give all entry points one copy of the core, in CommonJS too.
  splitting: true,
  dts: true,
  clean: true,
})
