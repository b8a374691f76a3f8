import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { engines } from './engines.js'

/** Ends the process group $1 and deletes the folder $2 when its input closes, as it also does if Node is killed. */
const CLEAN_UP = `
  read -r _
  kill -TERM "-$1"
  for _ in $(seq 30); do kill -0 "-$1" && sleep 0.1 || break; done
  kill -KILL "-$1"
  rm -rf "$2"
`

/** Starts a browser with a fresh profile and HOME. `exited` rejects, with the browser's last output, once it is gone. */
export function launch(engine, { proxyPort, urls }) {
  const home = mkdtempSync(join(tmpdir(), 'tokenlatch-'))
  const profile = join(home, 'profile')
  mkdirSync(profile)
  const { command, env } = engines[engine].prepare({ profile, proxyPort })
  const browser = spawn(command[0], [...command.slice(1), ...urls], {
    cwd: home,
    env: { PATH: process.env.PATH, LANG: 'C.UTF-8', HOME: home, TMPDIR: home, XDG_RUNTIME_DIR: home, ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  })
  const cleaner = spawn('bash', ['-c', CLEAN_UP, 'clean-up', browser.pid, home], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  const cleaned = once(cleaner, 'exit')

  let output = ''
  for (const stream of [browser.stdout, browser.stderr]) {
    stream.on('data', (text) => (output = (output + text).slice(-4000)))
  }
  const exited = once(browser, 'exit').then(([code, signal]) => {
    throw new Error(`${engine} exited with ${signal ?? code}:\n${output}`)
  })
  exited.catch(() => {})

  return {
    exited,
    async close() {
      cleaner.stdin.end()
      await cleaned
    },
  }
}
