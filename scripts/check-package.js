// Checks the package as users get it. It installs from the registry, and so is no part of `npm test`.
import { join } from 'node:path'
import { checkEs2017, checkFileList, checkOneCore } from './package/contents.js'
import { commitTree, createApp, install, oldestPeer, runScenario } from './package/install.js'
import { checkTypes } from './package/types.js'
import { checkout, packToTemp, run } from './support/pack.js'

/** The last release before each change that the adapter has to allow for: AxiosHeaders, getAdapter, allowAbsoluteUrls. */
const MIDDLE_AXIOS = ['1.1.3', '1.4.0', '1.7.9']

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

const tarball = await packToTemp()
const app = await createApp(tarball)
const installed = join(app, 'node_modules/tokenlatch')

await check('publint', () => runTool('publint', 'run', tarball, '--strict'))
// The refresh worker is a file to serve, so it has no types.
await check('attw', () => runTool('attw', tarball, '--exclude-entrypoints', 'refresh-worker.js'))
await check('the file list', () => checkFileList(installed))
await check('dist parses as ES2017', () => checkEs2017(installed))
await check('one copy of the core', () => checkOneCore(installed))
await check('from the tarball, with no peer installed', () => runScenario(app, 'no-peers'))
await check('from a git URL, with no peer installed', async () =>
  runScenario(await createApp(await commitTree()), 'no-peers'),
)

for (const peer of [oldestPeer('axios'), ...MIDDLE_AXIOS.map((version) => `axios@${version}`), 'axios@1']) {
  await check(peer, () => install(app, peer).then(() => runScenario(app, 'axios')))
}
for (const peer of [oldestPeer('msw'), 'msw@2']) {
  await check(peer, () => install(app, peer).then(() => runScenario(app, 'msw')))
}
const frameworks = [oldestPeer('vue'), oldestPeer('react'), oldestPeer('react').replace('@', '-dom@')]
await check(frameworks.join(', '), () => install(app, ...frameworks).then(() => runScenario(app, 'frameworks')))

await check("the types, with and without the DOM's", async () => {
  await install(app, '@types/node@20', '@types/react@18')
  await checkTypes(app)
})
