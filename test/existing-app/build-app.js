import { readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { build } from 'esbuild'
import { compileScript, parse } from 'vue/compiler-sfc'
import { readPage } from '../../scripts/docs/pages.js'
import { sourceAliases } from '../../scripts/entry-points.js'

const root = join(import.meta.dirname, 'old-app')

/** The files that the page replaces, by their paths in the app, and as null those that it says to delete. */
export function portedFiles() {
  const { blocks } = readPage(join(import.meta.dirname, '../../docs/existing-app.md'))
  const named = blocks.filter(({ file }) => file).map(({ file, code }) => [file, code])
  return { ...Object.fromEntries(named), 'src/permission.ts': null, 'src/tokens.ts': null }
}

function compileVue(source, id) {
  const withScript = source.includes('<script') ? source : `<script setup>defineOptions({})</script>${source}`
  return compileScript(parse(withScript).descriptor, { id, inlineTemplate: true }).content
}

/** The script of the old app, with `files` laid over its own. */
export async function buildApp(files = {}) {
  const overlay = {
    name: 'overlay',
    setup(bundler) {
      bundler.onResolve({ filter: /^tokenlatch/ }, ({ path }) => ({
        path: sourceAliases.find(({ find }) => find.test(path)).replacement,
      }))
      bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
        if (resolveDir.startsWith(root)) return { path: join(resolveDir, path.endsWith('.vue') ? path : `${path}.ts`) }
      })
      bundler.onLoad({ filter: /old-app/ }, ({ path }) => {
        const name = relative(root, path).replaceAll('\\', '/')
        if (files[name] === null) throw new Error(`${name} has been deleted.`)
        const source = files[name] ?? readFileSync(path, 'utf8')
        return { contents: name.endsWith('.vue') ? compileVue(source, name) : source, loader: 'ts' }
      })
    },
  }
  const { outputFiles } = await build({
    entryPoints: [join(root, 'src/main.ts')],
    bundle: true,
    format: 'esm',
    write: false,
    plugins: [overlay],
    define: {
      __VUE_OPTIONS_API__: 'true',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
    },
  })
  return outputFiles[0].text
}
