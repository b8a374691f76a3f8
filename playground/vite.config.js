import { readFileSync } from 'node:fs'
import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'
import { buildRefreshWorker } from '../scripts/build-refresh-worker.js'
import { sourceAliases } from '../scripts/entry-points.js'

/** Serves the package's refresh worker, from its source and on the mock's network. */
function refreshWorker() {
  const network = readFileSync(new URL('worker-network.js', import.meta.url), 'utf8')
  const script = async () => `${network};\n${await buildRefreshWorker()}`
  return {
    name: 'refresh-worker',
    configureServer({ middlewares }) {
      middlewares.use('/refresh-worker.js', async (_, response) => {
        response.setHeader('content-type', 'text/javascript').end(await script())
      })
    },
    async generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'refresh-worker.js', source: await script() })
    },
  }
}

export default defineConfig({
  plugins: [vue(), refreshWorker()],
  resolve: { alias: sourceAliases },
  // uni/ is an app of its own, with its own tools and packages.
  optimizeDeps: { entries: ['index.html'] },
  server: { watch: { ignored: ['**/playground/uni/**'] } },
})
