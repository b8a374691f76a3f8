// Makes and starts the app that a page of the manual describes, from the page's own files and commands.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdir, writeFile } from 'node:fs/promises'
import { createServer } from 'node:net'
import { dirname, join } from 'node:path'
import { stripVTControlCharacters } from 'node:util'
import { eventually } from '../../test/support/uni-serve.js'
import { INSTALL_FLAGS, run } from './pack.js'

/** The page's three shell blocks, each as a list of commands, and each command as a list of words. */
export function commandsOf(page) {
  const wordsOf = (line) => line.replace(/#.*/, '').trim().split(/\s+/)
  const blocks = page.blocks.filter(({ language }) => language === 'sh')
  assert.equal(blocks.length, 3, `${page.path} should have three sh blocks: to install, to serve and to build.`)
  const [install, serve, build] = blocks.map(({ code }) => code.trim().split('\n').map(wordsOf))
  return { install, serve, build }
}

/** `npx` would fetch a tool that the page forgot to install, and would stand between us and a server that we must stop. */
function programOf([command, ...args], folder) {
  return command === 'npx' ? [join(folder, 'node_modules/.bin', args[0]), args.slice(1)] : [command, args]
}

export const runCommand = (words, folder) => run(...programOf(words, folder), folder)

/** Runs one of the page's `npm` commands, with the real tarball in place of the one that it names. */
export function runInstallCommand(words, folder, tarball) {
  const withTarball = words.map((word) => (word === 'path/to/tokenlatch.tgz' ? tarball : word))
  return runCommand([...withTarball, ...INSTALL_FLAGS], folder)
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** Writes each block that names a file. The mock server moves to a free port, since the page's may be another program's. */
export async function writeFiles(page, folder) {
  const files = page.blocks.filter(({ file }) => file)
  const ports = new Set(files.flatMap(({ code }) => code.match(/(?<=127\.0\.0\.1:|listen\()\d+/g) ?? []))
  assert.equal(ports.size, 1, `${page.path} should name one port for the mock server, not [${[...ports]}].`)
  const [pagePort] = ports
  const port = await freePort()
  for (const { file, code } of files) {
    await mkdir(dirname(join(folder, file)), { recursive: true })
    await writeFile(join(folder, file), code.replaceAll(pagePort, port))
  }
}

/** Starts a server, and waits for it to print its address. It is stopped when this process exits, at the latest. */
export async function startServer(words, folder) {
  const child = spawn(...programOf(words, folder), { cwd: folder })
  const exited = once(child, 'exit')
  process.once('exit', () => child.kill())
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk))
  const printed = () => stripVTControlCharacters(output)
  const address = () => /http:\/\/(localhost|127\.0\.0\.1):\d+\/\S*/.exec(printed())?.[0]
  const problem = () => `${words.join(' ')} did not start:\n${printed()}`
  await eventually(() => assert(address() || child.exitCode !== null, problem()))
  assert.equal(child.exitCode, null, problem())

  async function stop() {
    child.kill()
    await exited
  }
  return { url: address(), printed, stop }
}
