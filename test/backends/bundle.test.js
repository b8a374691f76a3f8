import { join } from 'node:path'
import { build } from 'esbuild'
import * as presets from 'tokenlatch/backends'
import { expect, it } from 'vitest'

const FILES = {
  casGateway: 'cas-gateway',
  defineBackend: 'described/define-backend',
  dualToken: 'dual-token',
  oauth2: 'oauth2',
  saToken: 'sa-token',
  slidingToken: 'sliding-token',
  yudao: 'yudao',
}

async function bundle(contents) {
  const stdin = { contents, resolveDir: join(import.meta.dirname, '../../src/backends') }
  // The package ships its presets in one file, so they must drop out with no help from `sideEffects: false`.
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2017',
    write: false,
    ignoreAnnotations: true,
  })
  return outputFiles[0].text
}

it.each(Object.keys(presets))('%s costs no more beside the other presets than alone', async (name) => {
  const [beside, alone] = await Promise.all(
    ['index', FILES[name]].map((file) => bundle(`export { ${name} } from './${file}'`)),
  )
  // The minifier's choice of one or two letters for a name depends on what it has dropped.
  const sizeOf = (text) => text.replace(/[\w$]+/g, 'x').length
  expect(sizeOf(beside)).toBe(sizeOf(alone))
})

it('adds nothing where no preset is used', async () => {
  expect(await bundle("import './index'")).toBe('')
})
