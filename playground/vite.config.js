import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'
import { sourceAliases } from '../scripts/entry-points.js'

export default defineConfig({
  plugins: [vue()],
  resolve: { alias: sourceAliases },
  // uni/ is an app of its own, with its own tools and packages.
  optimizeDeps: { entries: ['index.html'] },
  server: { watch: { ignored: ['**/playground/uni/**'] } },
})
