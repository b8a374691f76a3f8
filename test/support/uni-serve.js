import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import { entryPoints } from '../../scripts/entry-points.js'
import { checkout, tempFolder } from '../../scripts/support/pack.js'

/** `serveMock` for plain Node, which cannot resolve the package's name to its TypeScript source. */
export async function importServeMock() {
  const outfile = join(await tempFolder('serve'), 'serve-mock.cjs')
  await build({
    absWorkingDir: checkout,
    entryPoints: ['test/support/serve-mock.js'],
    alias: { 'tokenlatch/testing': `./${entryPoints.testing}` },
    bundle: true,
    platform: 'node',
    outfile,
  })
  return (await import(pathToFileURL(outfile))).default.serveMock
}

/** Waits until `check` stops throwing. The limit is only there to end a run that has failed. */
export async function eventually(check) {
  const deadline = Date.now() + 60_000
  for (;;) {
    try {
      return await check()
    } catch (error) {
      if (Date.now() > deadline) throw error
      await new Promise((resolve) => setTimeout(resolve, 25))
    }
  }
}
