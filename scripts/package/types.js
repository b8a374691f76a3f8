import assert from 'node:assert/strict'
import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import ts from 'typescript'
import { entryPoints } from '../entry-points.js'

const PORTABLE = ['index', 'backends', 'access', 'uni', 'mini', 'encrypted', 'profile', 'debug']

/** The globals of each kind of project, the entry points that it can use, and the files in ./app/usage that it must compile. */
const HOSTS = {
  browser: {
    lib: ['es2020', 'dom', 'dom.iterable'],
    types: [],
    entries: Object.keys(entryPoints),
    usage: ['core', 'web', 'routers'],
  },
  node: {
    lib: ['es2020'],
    types: ['node'],
    entries: [...PORTABLE, 'browser', 'fetch', 'axios', 'testing'],
    usage: ['core', 'web'],
  },
  miniProgram: { lib: ['es2017'], types: [], entries: PORTABLE, usage: ['core'] },
}

const RESOLUTIONS = [
  { extension: 'mts', module: 'node16', moduleResolution: 'node16' },
  { extension: 'cts', module: 'node16', moduleResolution: 'node16' },
  { extension: 'ts', module: 'esnext', moduleResolution: 'bundler' },
]

async function faultsOf(app, hostName, { extension, ...resolution }) {
  const { entries, usage, ...globals } = HOSTS[hostName]
  const imports = entries.map(
    (name, place) => `export * as entry${place} from 'tokenlatch${name === 'index' ? '' : `/${name}`}'`,
  )
  const sources = [
    imports.join('\n'),
    ...(await Promise.all(usage.map((name) => readFile(join(app, `usage/${name}.ts`))))),
  ]
  const files = sources.map((_, index) => join(app, `${hostName}-${index}.${extension}`))
  await Promise.all(files.map((file, index) => writeFile(file, sources[index])))

  const settings = {
    strict: true,
    noEmit: true,
    target: 'es2017',
    typeRoots: ['node_modules/@types'],
    ...globals,
    ...resolution,
  }
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(settings, app).options)
  // Like `skipLibCheck`, but not for this package.
  const ours = program.getSourceFiles().filter(({ fileName }) => !/node_modules\/(?!tokenlatch\/)/.test(fileName))
  const faults = [...program.getOptionsDiagnostics(), ...ours.flatMap((file) => program.getSemanticDiagnostics(file))]
  return faults.map(
    ({ file, messageText }) =>
      `${hostName}, .${extension}: ${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
  )
}

/** `extensions` picks the kinds of file, and so of module resolution. Default: all. */
export async function checkTypes(app, { extensions } = {}) {
  const resolutions = RESOLUTIONS.filter(({ extension }) => extensions?.includes(extension) ?? true)
  const faults = []
  for (const host of Object.keys(HOSTS)) {
    for (const resolution of resolutions) faults.push(...(await faultsOf(app, host, resolution)))
  }
  assert.ok(!faults.length, faults.join('\n'))
}
