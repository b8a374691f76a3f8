// Builds playground/uni with the real uni-app compiler and the packed package, and runs all three builds against a
// server on loopback. It installs from the registry, so it is not part of `npm test`.
import assert from 'node:assert/strict'
import { cp } from 'node:fs/promises'
import { join } from 'node:path'
import { chromiumPath } from '../test/support/chromium.js'
import { importServeMock } from '../test/support/uni-serve.js'
import { checkH5 } from './check-uni-h5.js'
import { checkMiniProgram } from './check-uni-mini.js'
import { checkout, packToTemp, run, tempFolder } from './support/pack.js'

assert(chromiumPath, 'No Chrome or Chromium was found. Put one on PATH, or set CHROMIUM to its executable.')

const app = await tempFolder('uni')
const filter = (path) => !/[\\/]uni[\\/](node_modules|dist)$/.test(path)
await cp(join(checkout, 'playground/uni'), app, { recursive: true, filter })
console.log('Packing, and installing the uni-app toolchain')
await run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', await packToTemp()], app)

const builds = join(app, 'dist/build')
const serveMock = await importServeMock()
const server = await serveMock(
  { dialect: 'dualToken', routes: { '/news': { access: 'optional' } } },
  { root: join(builds, 'h5') },
)
// CI turns off the compiler's update check.
Object.assign(process.env, { CI: '1', VITE_API_URL: server.apiUrl })

let passed = 0
const stepsOf = (target) => async (title, work) => {
  server.mock.requests.length = 0
  await work()
  passed++
  console.log(`ok  ${target}: ${title}`)
}

try {
  for (const [target, kind] of [['h5'], ['mp-weixin', 'WeChat'], ['mp-alipay', 'Alipay']]) {
    await run('npm', ['run', `build:${target}`], app)
    server.mock.reset()
    if (kind) await checkMiniProgram(kind, join(builds, target), server, stepsOf(target))
    else await checkH5(server, stepsOf(target))
  }
} finally {
  await server.close()
}
console.log(`${passed} passed, 0 failed`)
