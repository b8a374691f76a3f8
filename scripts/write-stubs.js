// webpack 4 and TypeScript's node10 resolution ignore `exports`, and look for `<entry point>/package.json`.
import { mkdirSync, writeFileSync } from 'node:fs'
import { entryPoints } from './entry-points.js'

for (const name of Object.keys(entryPoints).filter((name) => name !== 'index')) {
  const stub = {
    main: `../dist/${name}.cjs`,
    module: `../dist/${name}.js`,
    types: `../dist/${name}.d.ts`,
    sideEffects: false,
  }
  mkdirSync(name, { recursive: true })
  writeFileSync(`${name}/package.json`, `${JSON.stringify(stub, null, 2)}\n`)
}
