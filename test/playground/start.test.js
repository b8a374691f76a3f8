import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { describe, expect } from 'vitest'
import { IN_CHROMIUM, playgroundTest } from './fixtures.js'
import { root } from './site.js'

/** Runs the `start` script without npm in between, so that there is one process to stop. */
async function start() {
  const cwd = dirname(root)
  const [tool, ...args] = JSON.parse(await readFile(join(cwd, 'package.json'), 'utf8')).scripts.start.split(' ')
  const child = spawn(process.execPath, [join('node_modules', tool, 'bin', `${tool}.js`), ...args], {
    cwd,
    env: { ...process.env, NODE_ENV: 'development' },
  })
  const exit = once(child, 'exit')
  let output = ''
  const origin = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += stripVTControlCharacters(`${chunk}`)
        const [, address] = /(http:\/\/localhost:\d+)\//.exec(output) ?? []
        if (address) resolve(address)
      })
    }
    exit.then(() => reject(new Error(`It printed no address:\n${output}`)))
  })
  return { origin, close: () => child.kill() && exit }
}

describe('npm start', IN_CHROMIUM, () => {
  const it = playgroundTest(start)

  it('prints a localhost address where 20 requests with an expired token take one refresh', async ({ visit }) => {
    const user = await visit()
    await user.signIn()
    await user.press('Expire the token')
    expect(await user.play('Send 20 requests', 20)).toEqual({ refreshCalls: 1, succeeded: 20, failed: 0 })
  })
})
