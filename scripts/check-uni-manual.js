// Follows docs/uni-app.md with the page's own packages, commands and files, and uses the app's H5 side in Chromium.
import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { readPage } from './docs/pages.js'
import { checkout } from './support/pack.js'
import { commandsOf, runCommand, runInstallCommand, writeFiles } from './support/page-app.js'
import { walkThrough } from './support/walk-through.js'

const ROUTES = { login: '#/pages/login?service=/pages/orders', orders: '#/pages/orders', signedOut: '#/' }

function userOf(tab) {
  const press = (name) => tab.locator('uni-button', { hasText: name }).click()
  return {
    press,
    openOrders: () => press('My orders'),
    async fillIn(username, password) {
      await tab.locator('input[type=text]').fill(username)
      await tab.locator('input[type=password]').fill(password)
    },
    // uni encodes a query twice.
    isOn: (place) => tab.waitForURL(({ hash }) => decodeURIComponent(decodeURIComponent(hash)) === ROUTES[place]),
  }
}

/** `folder` has uni-app's toolchain installed, which saves a minute. Everything else in it is removed. */
export async function checkManual(folder, tarball, step) {
  const page = readPage(join(checkout, 'docs/uni-app.md'))
  const { install, build } = commandsOf(page)

  await step("the page's packages install", async () => {
    for (const name of await readdir(folder)) {
      if (!['node_modules', 'package-lock.json'].includes(name)) await rm(join(folder, name), { recursive: true })
    }
    const isInstall = ([, verb]) => verb === 'install'
    for (const words of install.filter((words) => !isInstall(words))) await runCommand(words, folder)
    // As one command, since each would remove the packages that the later ones name.
    const packages = install.filter(isInstall).flatMap((words) => words.slice(2))
    await runInstallCommand(['npm', 'install', ...packages], folder, tarball)
  })
  await writeFiles(page, folder)
  // The development server compiles for H5. WeChat's build fits in the time that the walk spends waiting.
  const weChatBuild = build.find((words) => words.includes('mp-weixin'))
  await Promise.all([
    walkThrough(page, folder, userOf, step),
    step("the page's files build for WeChat", () => runCommand(weChatBuild, folder)),
  ])
}
