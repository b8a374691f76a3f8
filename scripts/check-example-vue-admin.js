// Builds examples/vue-admin with the packed package, and uses it in Chromium. It installs from the registry, so it is not
// part of `npm test`.
import assert from 'node:assert/strict'
import { readFile } from 'node:fs/promises'
import { startExample } from './support/vite-example.js'

const PASSWORD = 'admin123'
const ADMIN_MENU = ['Home', 'Users', 'Who is online']
const CLERK_MENU = ['Home', 'Users']

const withAdminActions = (user) => ({
  ...user,
  signIn: (name, password = PASSWORD) => user.logIn(name, password),
  async upload(text) {
    const [chooser] = await Promise.all([user.page.waitForEvent('filechooser'), user.button('Import').click()])
    await chooser.setFiles({ name: 'users.csv', mimeType: 'text/csv', buffer: Buffer.from(text) })
  },
})

/** The server, as an administrator on another device uses it. */
async function administratorOf(origin) {
  const call = async (path, init) => (await fetch(`${origin}prod-api${path}`, init)).json()
  const body = JSON.stringify({ username: 'admin', password: PASSWORD })
  const headers = { authorization: `Bearer ${(await call('/login', { method: 'POST', body })).token}` }
  // The first login is this one.
  const others = async () => (await call('/monitor/online/list', { headers })).rows.slice(1)
  async function kickAll() {
    for (const { tokenId } of await others()) await call(`/monitor/online/${tokenId}`, { method: 'DELETE', headers })
  }
  return { others, kickAll }
}

const STORIES = {
  async 'a deep link opens after login, and after a reload'({ open }) {
    const user = await open('/system/user?page=2#top')
    await user.signIn('admin', 'wrong')
    await user.sees('Wrong user name or password.')
    await user.signIn('admin')
    await user.sees('Chen')
    assert.deepEqual([user.address(), user.loads()], ['/system/user?page=2#top', 1])
    await user.page.reload()
    await user.sees('Chen')
    assert.deepEqual([user.address(), await user.menu()], ['/system/user?page=2#top', ADMIN_MENU])
  },

  async 'a file goes up and comes down'({ signedIn }) {
    const user = await signedIn('admin')
    await user.upload('dana,Dana\neli,Eli\n')
    await user.sees('Imported 2 users.')
    await user.sees('Eli')
    const [download] = await Promise.all([user.page.waitForEvent('download'), user.button('Export').click()])
    assert.equal(await readFile(await download.path(), 'utf8'), 'admin,Ada\nclerk,Chen\ndana,Dana\neli,Eli\n')
  },

  async "after a kick-out, another user gets none of the last one's menu, routes or buttons"({ signedIn, server }) {
    const user = await signedIn('admin')
    await user.page.getByRole('link', { name: 'Who is online' }).click()
    await user.button('Kick out').first().waitFor()
    await server.kickAll()
    await user.button('Kick out').first().click()
    await user.sees('Your session has ended.')
    await user.signIn('clerk')
    await user.isOn('No such page')
    assert.deepEqual([user.address(), await user.menu()], ['/monitor/online', CLERK_MENU])
    await user.page.getByRole('link', { name: 'Users' }).click()
    await user.button('Export').waitFor()
    assert.deepEqual([await user.button('Import').isVisible(), user.loads()], [false, 1])
  },

  async 'after a kick-out, the same user is back on the same page'({ signedIn, server }) {
    const user = await signedIn('admin')
    let downloads = 0
    user.page.on('download', () => downloads++)
    const press = (name) => () => user.button(name).click()
    for (const act of [press('Reload'), press('Export'), () => user.upload('fay,Fay'), () => user.page.reload()]) {
      await server.kickAll()
      await act()
      await user.sees('Your session has ended.')
      await user.signIn('admin')
      await user.sees('Chen')
      assert.deepEqual([user.address(), await user.menu()], ['/system/user', ADMIN_MENU])
    }
    assert.deepEqual({ downloads, loads: user.loads() }, { downloads: 0, loads: 2 })
  },

  async 'a sign-out reaches the server, and other tabs follow to the next user'({ open, signedIn, server }) {
    const first = await signedIn('admin')
    const second = await open('/system/user')
    await second.button('Import').waitFor()
    await Promise.all([first.page.waitForResponse('**/logout'), first.button('Sign out').click()])
    assert.deepEqual(await server.others(), [])
    await second.isOn('Sign in')
    await first.signIn('clerk')
    await second.isOn('Home')
    assert.deepEqual([second.address(), await second.menu()], ['/', CLERK_MENU])
  },

  async "a tab that missed the sign-out leaves the last user's page"({ open, signedIn }) {
    const first = await signedIn('admin')
    const second = await open('/monitor/online')
    await second.isOn('Who is online')
    // A synchronous request blocks the tab, which then finds the next user in the last one's place.
    const { page } = second
    const held = new Promise((resolve) => page.route('**/hold', resolve))
    const thawed = page.evaluate(() => {
      const request = new XMLHttpRequest()
      request.open('GET', '/hold', false)
      request.send()
    })
    const hold = await held
    await first.button('Sign out').click()
    await first.signIn('clerk')
    await first.isOn('Home')
    await Promise.all([hold.fulfill(), thawed])
    // It goes home by way of login if it hears of the sign-out first, and otherwise stays at its address.
    await page.getByRole('heading', { name: /^(Home|No such page)$/ }).waitFor()
    assert.deepEqual(await second.menu(), CLERK_MENU)
  },

  async 'a menu that fails to load keeps the user signed in, and is tried again on request'({ signedIn }) {
    const user = await signedIn('admin')
    let calls = 0
    await user.page.route('**/getRouters', (route) =>
      ++calls === 1 ? route.fulfill({ json: { code: 500, msg: 'No database' } }) : route.continue(),
    )
    await user.page.reload()
    await user.button('Try again').click()
    await user.sees('Chen')
    assert.deepEqual([user.address(), calls], ['/system/user', 2])
  },
}

/** Plays a story in a new profile, and fails it on any error that a page logs or leaves uncaught. */
const withHelp = (story) => async (site) => {
  const open = async (path) => withAdminActions(await site.open(path))
  async function signedIn(name) {
    const user = await open('/system/user')
    await user.signIn(name)
    await user.sees('Chen')
    return user
  }
  await story({ open, signedIn, server: await administratorOf(site.origin) })
}

const { play, close } = await startExample('vue-admin')
try {
  for (const [name, story] of Object.entries(STORIES)) {
    await play(withHelp(story))
    console.log(`ok  ${name}`)
  }
  // There the browser itself links the modules of the import cycle.
  await play(
    withHelp(({ signedIn }) => signedIn('admin')),
    { isDev: true },
  )
  console.log('ok  the development server runs the app too')
} finally {
  await close()
}
console.log(`${Object.keys(STORIES).length + 1} passed, 0 failed`)
