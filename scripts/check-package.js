// Checks the package as users get it. It installs from the registry, and so is no part of `npm test`.
import { join } from 'node:path'
import { checkBundlersPick, checkOldPeersBundle } from './package/bundlers.js'
import { checkResolution, TOOLCHAINS } from './package/conditions.js'
import { checkCdnFields, checkEs2017, checkFileList, checkOneCore, checkUseClient } from './package/contents.js'
import { commitTree, createApp, install, runScenario, runScenarioUnder } from './package/install.js'
import { checkTypes } from './package/types.js'
import { checkout, getTarball, run } from './support/pack.js'

/**
 * The first release that works, the newest of 0.x and 1.x, and one on each side of every change that the adapter allows
 * for and `npm test` does not run: synchronous interceptors, signals, AxiosHeaders, getAdapter, allowAbsoluteUrls.
 */
const AXIOS = ['0.21.0', '0.21.4', '0.22.0', '0.26.1', '0.28.0', '0', '1.0.0', '1.1.3', '1.4.0', '1.7.9', '1']
const OLDEST_FRAMEWORKS = ['vue@3.3.0', 'react@18.0.0', 'react-dom@18.0.0']
/** What older apps have. They can install the package, and use the entry points that need none of these. */
const OLD_PEERS = ['axios@0.18.1', 'msw@1.3.5', 'react@17.0.2', 'react-dom@17.0.2', 'vue@2.6.14', 'vue-router@3.6.5']

const BROWSER_CONDITIONS = [['browser'], ['browser', 'production'], ['browser', 'webpack', 'production']]

async function check(name, action) {
  try {
    await action()
    console.log(`ok    ${name}`)
  } catch (error) {
    process.exitCode = 1
    console.error(`FAIL  ${name}\n${error.message}\n`)
  }
}

const runTool = (name, ...args) => run('npm', ['exec', '--no', '--', name, ...args], checkout)

const tarball = await getTarball()
const app = await createApp(tarball)
const installed = join(app, 'node_modules/tokenlatch')

await check('publint', () => runTool('publint', 'run', tarball, '--strict'))
// The refresh worker is a file to serve, so it has no types.
await check('attw', () => runTool('attw', tarball, '--exclude-entrypoints', 'refresh-worker.js'))
await check('the file list', () => checkFileList(installed))
await check('dist parses as ES2017', () => checkEs2017(installed))
await check('one copy of the core', () => checkOneCore(installed))
await check("'use client'", () => checkUseClient(installed))
await check('unpkg and jsdelivr', () => checkCdnFields(installed))
await check('from the tarball, with no peer installed', () => runScenario(app, 'no-peers'))
for (const [name, toolchain] of Object.entries(TOOLCHAINS)) {
  await check(`the build for ${name}`, () => checkResolution(app, toolchain))
}
await check('fetch', () => runScenario(app, 'fetch'))
await check('wrong use, with full messages', () => runScenario(app, 'wrong-use'))
await check('from a git URL, with no peer installed', async () =>
  runScenario(await createApp(await commitTree()), 'no-peers'),
)

for (const peer of AXIOS.map((version) => `axios@${version}`)) {
  await check(peer, () => install(app, peer).then(() => runScenario(app, 'axios')))
}
for (const conditions of BROWSER_CONDITIONS) {
  await check(`fetch, axios and wrong use, under ${conditions.join(', ')}`, async () => {
    for (const name of ['fetch', 'axios', 'wrong-use']) await runScenarioUnder(app, name, conditions)
  })
}
await check('axios@0.21.4 in Node, with a build for browsers', async () => {
  await install(app, 'axios@0.21.4')
  await runScenarioUnder(app, 'stray-axios-0', ['browser', 'production'])
  await install(app, 'axios@1')
})
for (const peer of ['msw@2.0.0', 'msw@2']) {
  await check(peer, () => install(app, peer).then(() => runScenario(app, 'msw')))
}
await check(OLDEST_FRAMEWORKS.join(', '), () =>
  install(app, ...OLDEST_FRAMEWORKS).then(() => runScenario(app, 'frameworks')),
)

await check("the types, with and without the DOM's", async () => {
  await install(app, '@types/node@20', '@types/react@18', 'react-router@7', '@tanstack/react-router@1')
  await checkTypes(app)
})
await check('the types, with axios 0.21', async () => {
  await install(app, 'axios@0.21.1')
  // Its own types do not work in an .mts file.
  await checkTypes(app, { extensions: ['cts', 'ts'] })
})

await check(`beside ${OLD_PEERS.join(', ')}, then vue@2.7`, async () => {
  const oldApp = await createApp(tarball, [...OLD_PEERS, 'webpack4@npm:webpack@4.47.0', 'webpack@5'])
  await runScenario(oldApp, 'old-peers')
  // Vue 2.6 has no named exports, and webpack 5 refuses even a namespace's missing member.
  await checkOldPeersBundle(oldApp, { except: 'webpack5' })
  await install(oldApp, 'vue@2.7.16')
  await runScenario(oldApp, 'old-peers')
  await checkOldPeersBundle(oldApp)
})
await check('the builds that Vite and webpack 5 pick', async () =>
  checkBundlersPick(await createApp(tarball, ['webpack@5'])),
)
