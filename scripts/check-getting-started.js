// Follows docs/getting-started.md in an empty folder, with the page's own commands and files, and uses the app in Chromium.
// Run `npm run build` first. It installs from the registry, so it is not part of `npm test`.
import { join } from 'node:path'
import { readPage } from './docs/pages.js'
import { checkout, getTarball, tempFolder } from './support/pack.js'
import { commandsOf, runCommand, runInstallCommand, writeFiles } from './support/page-app.js'
import { walkThrough } from './support/walk-through.js'

const page = readPage(join(checkout, 'docs/getting-started.md'))
const [, loginAddress] = /^1\. The guard sends you to `(.+?)`/m.exec(page.text)
// With no return address a login leads to /orders too, so only a query shows that the address was used.
const QUERY = '?page=2'
const ADDRESSES = { login: loginAddress + QUERY, orders: `/orders${QUERY}`, signedOut: '/login' }

function userOf(tab) {
  // A return address may be absolute.
  const isAt = (address) =>
    tab.waitForURL(({ href, origin }) => decodeURIComponent(href).replaceAll(origin, '') === address)
  const open = (path) => tab.goto(new URL(path, tab.url()).href)
  return {
    press: (name) => tab.getByRole('button', { name }).click(),
    async openOrders() {
      await open('/')
      await isAt(loginAddress)
      await open(ADDRESSES.orders)
    },
    async fillIn(username, password) {
      await tab.getByLabel('Username').fill(username)
      await tab.getByLabel('Password').fill(password)
    },
    async isOn(place) {
      await isAt(ADDRESSES[place])
      await tab.getByRole('heading', { name: place === 'orders' ? 'Orders of admin' : 'Sign in' }).waitFor()
    },
  }
}

let passed = 0
async function step(title, work) {
  await work()
  passed++
  console.log(`ok  ${title}`)
}

const { install, build } = commandsOf(page)
const folder = await tempFolder('getting-started')

await step("the page's packages install", async () => {
  const tarball = await getTarball()
  for (const words of install) await runInstallCommand(words, folder, tarball)
})
await step("the page's files type-check and build", async () => {
  await writeFiles(page, folder)
  await Promise.all(build.map((words) => runCommand(words, folder)))
})
await walkThrough(page, folder, userOf, step)
console.log(`${passed} passed, 0 failed`)
