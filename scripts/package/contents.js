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

/** It holds a copy of everything that it needs. */
const SCRIPT_TAG = 'dist/tokenlatch.min.js'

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
    SCRIPT_TAG,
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
    const scripts = scriptsIn(folder, extension).filter(
      ({ file }) => ![`dist/testing${extension}`, SCRIPT_TAG].includes(file),
    )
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

/** The directive counts only at the top of a file. On any other file it would keep that code from Server Components. */
export function checkUseClient(folder) {
  const marked = [...scriptsIn(folder, '.js'), ...scriptsIn(folder, '.cjs')]
    .filter(({ code }) => code.includes('use client'))
    .map(({ file, code }) => [file, code.startsWith('"use client";')])
  assert.deepEqual(marked, [
    ['dist/react.js', true],
    ['dist/react.cjs', true],
  ])
}

export function checkCdnFields(folder) {
  const { unpkg, jsdelivr } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  assert.deepEqual([unpkg, jsdelivr], [`./${SCRIPT_TAG}`, `./${SCRIPT_TAG}`])
}
