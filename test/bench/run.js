// Measures the built package beside its peers, prints Markdown, and fails if a figure is over its limit. See docs/benchmarks.md.
import { spawnSync } from 'node:child_process'
import { cp, readFile } from 'node:fs/promises'
import { cpus, loadavg } from 'node:os'
import { basename, join } from 'node:path'
import { parseArgs } from 'node:util'
import { checkout, getTarball, run, tempFolder } from '../../scripts/support/pack.js'
import { PEERS, report } from './report.js'
import { measureSizes } from './size.js'
import { medians } from './statistics.js'

const { quick } = parseArgs({ options: { quick: { type: 'boolean' } } }).values
const source = join(checkout, 'test/bench')
const LIBRARIES = ['tokenlatch', ...PEERS]
const VARIANTS = ['envelope', 'described', 'sliding', 'fetch'].map((variant) => `tokenlatch ${variant}`)

async function install() {
  const folder = await tempFolder('bench')
  const flags = ['--no-audit', '--no-fund', '--prefer-offline', '--ignore-scripts']
  await cp(source, folder, { recursive: true, filter: (path) => basename(path) !== 'node_modules' })
  await run('npm', ['ci', ...flags], folder)
  await run('npm', ['install', '--no-save', ...flags, await getTarball()], folder)
  return folder
}

/** Runs a worker in a fresh process for each name and round, each round starting one name later. Gives medians by name. */
async function measure(folder, worker, names, rounds, settings) {
  const samples = Object.fromEntries(names.map((name) => [name, []]))
  for (let round = 0; round < rounds; round++) {
    console.error(`${worker}: round ${round + 1} of ${rounds}`)
    for (const name of names.map((_, index) => names[(index + round) % names.length])) {
      const args = ['--expose-gc', `workers/${worker}.js`, JSON.stringify({ name, ...settings })]
      samples[name].push(JSON.parse(await run(process.execPath, args, folder)))
    }
  }
  return Object.fromEntries(names.map((name) => [name, medians(samples[name])]))
}

async function describeRun(load) {
  const { dependencies } = JSON.parse(await readFile(join(source, 'package.json'), 'utf8'))
  const versions = ['axios', ...PEERS, 'oidc-client-ts'].map((name) => `${name} ${dependencies[name]}`).join(', ')
  const machine = `${cpus().length} × ${cpus()[0]?.model}, ${process.platform}, load ${load.toFixed(1)} at the start`
  return `Node ${process.versions.node} on ${machine}. ${versions}.`
}

const [load] = loadavg()
const rounds = quick ? 1 : 7
console.error('Building and installing')
const folder = await install()
const { markdown, overLimit } = report({
  sizes: await measureSizes(folder),
  plain: await measure(folder, 'per-request', ['axios', ...VARIANTS, ...LIBRARIES], rounds),
  intercepted: await measure(folder, 'per-request', LIBRARIES, rounds, { hasInterceptor: true }),
  queue: await measure(folder, 'queue', ['tokenlatch described', ...LIBRARIES], rounds),
  // Collected heaps hardly differ between runs.
  heap: await measure(folder, 'heap', ['tokenlatch fetch', ...LIBRARIES], 1),
})
console.log(`${markdown}\n\n${await describeRun(load)}\n`)

if (!quick && spawnSync(process.execPath, [join(source, 'tabs.js')], { cwd: checkout, stdio: 'inherit' }).status !== 0)
  overLimit.push('Tabs')
if (overLimit.length) {
  console.error(`Over the limit:\n${overLimit.map((line) => `- ${line}\n`).join('')}`)
  process.exitCode = 1
}
