import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cp } from 'node:fs/promises'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { eventually } from '../../test/support/uni-serve.js'
import { installExample, run } from '../support/pack.js'

const NEXT = 'node_modules/next/dist/bin/next'

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Builds the example, with the pages of ./unsafe added under /unsafe, and serves it and its API on loopback. */
export async function startExample() {
  const folder = await installExample('next')
  await cp(new URL('unsafe', import.meta.url), join(folder, 'app/unsafe'), { recursive: true })

  Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: '1', API_URL: `http://127.0.0.1:${await freePort()}/api` })
  const { mock, server } = await import(pathToFileURL(join(folder, 'mock-api.js')))
  server.unref()
  await run(process.execPath, [NEXT, 'build'], folder)

  const port = await freePort()
  const next = spawn(process.execPath, [NEXT, 'start', '--hostname', '127.0.0.1', '--port', port], {
    cwd: folder,
    stdio: ['ignore', 'ignore', 'inherit'],
  })
  // Its own shutdown waits for open connections.
  const stop = () => next.kill('SIGKILL')
  process.once('exit', stop)
  const origin = `http://127.0.0.1:${port}`
  await eventually(() => fetch(`${origin}/login`))
  return { mock, origin, stop }
}
