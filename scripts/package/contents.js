import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { Linter } from 'eslint'
import { entryPoints } from '../entry-points.js'

function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath ?? entry.path, entry.name)).replaceAll('\\', '/'))
}

const scriptsIn = (folder, extension) =>
  filesIn(folder)
    .filter((file) => file.endsWith(extension))
    .map((file) => ({ file, code: readFileSync(join(folder, file), 'utf8') }))

export function checkFileList(folder) {
  const files = filesIn(folder)
  const required = [
    'LICENSE',
    'README.md',
    'adapters/encrypted/NOTICE',
    'package.json',
    'refresh-worker.js',
    ...Object.keys(entryPoints).flatMap((name) => [
      ...['js', 'cjs', 'd.ts', 'd.cts'].map((extension) => `dist/${name}.${extension}`),
      ...(name === 'index' ? [] : [`${name}/package.json`]),
    ]),
  ]
  const isAllowed = (file) =>
    required.includes(file) || /^(README\.[\w-]+\.md|dist\/[\w-]+\.(c?js|d\.c?ts))$/.test(file)
  const [missing, stray] = [required.filter((file) => !files.includes(file)), files.filter((file) => !isAllowed(file))]
  assert.deepEqual({ missing, stray }, { missing: [], stray: [] })
}

export function checkEs2017(folder) {
  const linter = new Linter()
  const faults = [
    ['.js', 'module'],
    ['.cjs', 'commonjs'],
  ].flatMap(([extension, sourceType]) =>
    scriptsIn(folder, extension).flatMap(({ file, code }) =>
      linter
        .verify(code, { languageOptions: { ecmaVersion: 2017, sourceType } }, { allowInlineConfig: false })
        .filter(({ fatal }) => fatal)
        .map(({ line, message }) => `${file}:${line} ${message}`),
    ),
  )
  assert.deepEqual(faults, [])
}

/** Text that survives minifying, from code that several entry points use. */
const CORE_MARKS = ['tokenlatch.AuthError', 'insufficient_user_authentication', 'takes the result of createSession']

export function checkOneCore(folder) {
  for (const extension of ['.js', '.cjs']) {
    // The mock server speaks the same words from the other side.
    const scripts = scriptsIn(folder, extension).filter(({ file }) => file !== `dist/testing${extension}`)
    for (const mark of CORE_MARKS) {
      const holders = scripts.filter(({ code }) => code.includes(mark)).map(({ file }) => file)
      assert.equal(
        holders.length,
        1,
        `"${mark}" should be in one ${extension} file, and is in: ${holders.join(', ') || 'none'}`,
      )
    }
  }
}
