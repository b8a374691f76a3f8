import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'

const files = ['src', 'adapters']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
  .filter((name) => name.endsWith('.ts'))

/** What each file imports at run time: a source file's path, or a package's name. */
const imports = new Map(
  files.map((file) => {
    const found = [...readFileSync(file, 'utf8').matchAll(/^(?:import|export) (?!type )[^=()']*? from '(.*)'/gm)]
    return [file, found.map(([, path]) => (path.startsWith('.') ? `${join(dirname(file), path)}.ts` : path))]
  }),
)

const importsOf = (folder) => [
  ...new Set(files.filter((file) => file.startsWith(folder)).flatMap((file) => imports.get(file))),
]

it('has no import cycle', () => {
  const cleared = new Set()
  function visit(file, trail) {
    expect(trail).not.toContain(file)
    if (!cleared.has(file)) imports.get(file)?.forEach((next) => visit(next, [...trail, file]))
    cleared.add(file)
  }
  files.forEach((file) => visit(file, []))
})

it('gives the core no dependency but mitt', () => {
  expect(importsOf('src').filter((path) => !path.startsWith('src'))).toEqual(['mitt'])
})

it('shares no code between the mock server and what it tests', () => {
  expect(importsOf('adapters/testing').filter((path) => !path.startsWith('adapters/testing'))).toEqual(['msw'])
})
