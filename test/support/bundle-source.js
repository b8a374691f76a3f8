import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'
import { sourceAliases } from '../../scripts/entry-points.js'

const alias = Object.fromEntries(
  sourceAliases.map(({ find, replacement }) => [find.source.replace(/[$^\\]/g, ''), replacement]),
)

/** One file with all its imports, the package's own name resolved to source. Gives the text. */
export async function bundle(url, options) {
  const plugins = [
    {
      name: 'source',
      setup: (bundler) => bundler.onResolve({ filter: /^tokenlatch/ }, ({ path }) => ({ path: alias[path] })),
    },
  ]
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(url)],
    bundle: true,
    write: false,
    plugins,
    ...options,
  })
  return outputFiles[0].text
}
