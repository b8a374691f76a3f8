// Builds the manual's set-up of the refresh worker with Vite and with webpack 5, from the packed package, and reloads each
// app in Chromium during a refresh. It installs from the registry, so it is not part of `npm test`.
import assert from 'node:assert/strict'
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { build, createServer, preview } from 'vite'
import { launchChromium } from '../test/support/chromium.js'
import { blockOf } from '../test/support/manual-blocks.js'
import { importServeMock } from '../test/support/uni-serve.js'
import { getTarball, run, tempFolder } from './support/pack.js'

const serveMock = await importServeMock()
const { mock, apiUrl, close } = await serveMock({ dialect: 'dualToken' })

const FILES = {
  'package.json': '{ "private": true }',
  'platform.js': blockOf('refresh-worker.md', 'Set-up'),
  'main.js': `import { createSession } from 'tokenlatch'
    import { dualToken } from 'tokenlatch/backends'
    import { platform } from './platform.js'
    window.session = createSession({ platform, apiUrl: '${apiUrl}', backend: dualToken() })`,
  'index.html': '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/main.js"></script>',
  'webpack.js': `require('webpack')({ mode: 'production', entry: './main.js' }, (error, stats) => {
    if (error || stats.hasErrors()) throw error ?? new Error(stats.toString())
  })`,
}

const root = await tempFolder('refresh-worker')
for (const [name, text] of Object.entries(FILES)) await writeFile(join(root, name), text)
await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', 'webpack@5', await getTarball()], root)

const loopback = { host: '127.0.0.1', port: 0 }
const vite = { root, configFile: false, logLevel: 'error', server: loopback, preview: loopback }

/** Each gives a server that is listening. */
const TOOLCHAINS = {
  'vite dev': async () => (await createServer(vite)).listen(),
  async 'vite build'() {
    await build({ ...vite, build: { outDir: 'from-vite' } })
    return preview({ ...vite, build: { outDir: 'from-vite' } })
  },
  async 'webpack 5'() {
    await run(process.execPath, ['webpack.js'], root)
    await writeFile(join(root, 'dist/index.html'), FILES['index.html'].replace(' type="module"', ''))
    return preview(vite)
  },
}

async function reloadDuringRefresh(page, url) {
  const errors = []
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  await page.goto(url)
  await page.evaluate(async (loginUrl) => {
    const body = JSON.stringify({ username: 'admin', password: 'admin' })
    const reply = await fetch(loginUrl, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
    await window.session.signIn(await reply.json())
  }, mock.urls.login)

  const gate = mock.hold('refresh', 'reply')
  await page.evaluate(() => void window.session.refresh())
  await gate.arrived
  await page.reload()
  gate.release()
  // The first collects the kept reply, and the second shows that its token is the server's.
  await page.evaluate(() => window.session.refresh().then(() => window.session.refresh()))
  assert.deepEqual({ refreshes: mock.refreshes, reuses: mock.reuses, errors }, { refreshes: 2, reuses: 0, errors: [] })
}

const browser = await launchChromium()
try {
  for (const [name, serve] of Object.entries(TOOLCHAINS)) {
    mock.reset()
    const server = await serve()
    await reloadDuringRefresh(await browser.newPage(), server.resolvedUrls.local[0]).finally(() => server.close())
    console.log(`ok  ${name}: the session survives a reload during its refresh`)
  }
} finally {
  await browser.close()
  await close()
}
console.log(`${Object.keys(TOOLCHAINS).length} passed, 0 failed`)
