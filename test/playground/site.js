import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build, preview } from 'vite'

export const root = fileURLToPath(new URL('../../playground', import.meta.url))

/** Serves a bundle of the playground on loopback. Pages load far faster from it than from the development server. */
export async function servePlayground(config = {}) {
  const outDir = await mkdtemp(join(tmpdir(), 'tokenlatch-playground-'))
  const shared = {
    root,
    logLevel: 'error',
    build: { outDir, emptyOutDir: true, minify: false, reportCompressedSize: false },
  }
  // Vue and React warn of misuse only in their development builds.
  await build({ ...shared, define: { 'process.env.NODE_ENV': '"development"' }, ...config })
  const server = await preview({ ...shared, preview: { host: '127.0.0.1', port: 0, allowedHosts: ['.test'] } })
  return {
    origin: `http://127.0.0.1:${server.httpServer.address().port}`,
    async close() {
      await server.close()
      await rm(outDir, { recursive: true })
    },
  }
}
