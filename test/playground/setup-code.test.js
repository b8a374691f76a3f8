import { dirname, join } from 'node:path'
import { build } from 'esbuild'
import ts from 'typescript'
import { describe, expect, it, onTestFinished } from 'vitest'
import { MENUS } from '../../playground/src/setup/choices'
import { API_URL, DIALECTS } from '../../playground/src/setup/dialects'
import { setupCode } from '../../playground/src/setup/setup-code'
import { launchChromium } from '../support/chromium.js'
import { IN_CHROMIUM } from './fixtures.js'
import { root } from './site.js'

const tsconfig = join(root, 'tsconfig.json')
const everyChoice = Object.entries(MENUS).reduce(
  (partial, [name, { options }]) =>
    partial.flatMap((choices) => Object.keys(options).map((key) => ({ ...choices, [name]: key }))),
  [{}],
)
const nameOf = (choices) => Object.values(choices).join('-')
const samples = new Map(everyChoice.map((choices) => [nameOf(choices), setupCode(choices)]))

/** A script that gives the page the mock server, and each sample as a module that runs when it is asked for. */
async function bundleSamples() {
  const loaders = [...samples.keys()].map((name) => `'${name}': () => import('sample:${name}')`)
  const contents = `export { createMockServer } from 'tokenlatch/testing'; export const load = { ${loaders} }`
  const plugin = {
    name: 'samples',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^sample:/ }, ({ path }) => ({ path: path.slice('sample:'.length), namespace: 'sample' }))
      onLoad({ filter: /./, namespace: 'sample' }, ({ path }) => ({
        contents: samples.get(path),
        loader: 'ts',
        resolveDir: root,
      }))
    },
  }
  const options = { bundle: true, write: false, globalName: 'kit', tsconfig, plugins: [plugin] }
  return (await build({ stdin: { contents, resolveDir: root }, ...options })).outputFiles[0].text
}

/** Runs in the page. */
async function useSample({ name, dialect, transport, apiUrl }) {
  const server = window.kit.createMockServer({ dialect, apiUrl })
  window.fetch = server.fetch
  const { session, api, signIn } = await window.kit.load[name]()
  if (transport === 'axios') api.defaults.adapter = 'fetch'
  await signIn('admin', 'admin')
  if (server.urls.refresh) server.expire()
  await api(transport === 'axios' ? '/orders' : `${apiUrl}/orders`)
  await session.signOut()
  session.dispose()
  return server.requests.map(({ kind, outcome }) => `${kind} ${outcome}`).filter((line) => line !== 'logout ok')
}

describe('the set-up code', () => {
  it('differs for every set of choices', () => {
    expect(new Set(samples.values()).size).toBe(6 * 2 * 6 * 2)
  })

  it('type-checks for every set of choices', { timeout: 180_000 }, () => {
    const { options } = ts.parseJsonConfigFileContent(
      ts.readConfigFile(tsconfig, ts.sys.readFile).config,
      ts.sys,
      dirname(tsconfig),
    )
    const files = new Map([...samples].map(([name, code]) => [ts.normalizePath(join(root, `${name}.ts`)), code]))
    const host = ts.createCompilerHost(options)
    host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path)
    const program = ts.createProgram([...files.keys()], { ...options, types: [], noUnusedLocals: true }, host)
    const errors = [...files.keys()]
      .map((path) => program.getSourceFile(path))
      .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
    expect(ts.formatDiagnostics(errors, host)).toBe('')
  })

  it('signs in, refreshes and replays in Chromium for every set of choices', IN_CHROMIUM, async () => {
    const browser = await launchChromium()
    onTestFinished(() => browser.close())
    const page = await browser.newPage()
    await page.route('http://localhost/', (route) => route.fulfill({ contentType: 'text/html', body: '' }))
    await page.goto('http://localhost/')
    await page.addScriptTag({ content: await bundleSamples() })
    for (const choices of everyChoice) {
      const log = await page.evaluate(useSample, { ...choices, name: nameOf(choices), apiUrl: API_URL })
      const recovery = DIALECTS[choices.dialect].hasRefresh ? ['api expired', 'refresh ok'] : []
      expect(log, nameOf(choices)).toEqual(['login ok', ...recovery, 'api ok'])
    }
  })
})
