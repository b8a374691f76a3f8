// Builds examples/react-spa with the packed package, and uses it in Chromium. Each story also runs on the development
// server, since StrictMode does nothing in a production build.
import assert from 'node:assert/strict'
import { startExample } from './support/vite-example.js'

const ADMIN_NOTE = 'Renew the certificate'
const VIEWER_NOTE = 'Read the report'

const makeTrouble = (origin, kind) => fetch(`${origin}api/mock/${kind}`, { method: 'POST' })
const link = (user, name) => user.page.getByRole('link', { name })
const draft = (user) => user.page.getByLabel('New note')

async function signedIn(open, name) {
  const user = await open('/notes')
  await user.logIn(name, name)
  await user.isOn('Your notes')
  await user.sees(`${name} Sign out`)
  return user
}

const STORIES = {
  async 'a deep link to the admin page opens after login, and after a reload'({ open }) {
    const user = await open('/users?sort=name')
    await user.logIn('admin', 'wrong')
    await user.sees('Wrong username or password.')
    await user.logIn('admin', 'admin')
    await user.isOn('Users')
    assert.deepEqual([user.address(), user.loads()], ['/users?sort=name', 1])
    await user.page.reload()
    await user.sees('viewer')
    assert.deepEqual(await user.menu(), ['Home', 'Notes', 'Users'])
  },

  async 'a user without the role is turned away'({ open }) {
    const user = await open('/users')
    await user.logIn('viewer', 'viewer')
    await user.isOn('Not allowed')
    assert.deepEqual(await user.menu(), ['Home', 'Notes'])
  },

  async 'a note is saved once, though the token has expired'({ origin, open }) {
    const user = await signedIn(open, 'admin')
    await draft(user).fill('Buy milk')
    await makeTrouble(origin, 'expire')
    await user.button('Add').click()
    await user.page.getByRole('listitem').nth(1).waitFor()
    assert.deepEqual(await user.page.getByRole('listitem').allTextContents(), [ADMIN_NOTE, 'Buy milk'])
  },

  async 'after a kick-out, the next user gets their own notes'({ origin, open }) {
    const user = await signedIn(open, 'admin')
    await makeTrouble(origin, 'kick')
    await draft(user).fill('Never saved')
    await user.button('Add').click()
    await user.logIn('viewer', 'viewer')
    await user.sees(VIEWER_NOTE)
    const notes = await user.page.getByRole('listitem').allTextContents()
    assert.deepEqual([notes, await draft(user).inputValue(), user.loads()], [[VIEWER_NOTE], '', 1])
  },

  async 'a sign-out lands on the home page, and other tabs follow it and the next sign-in'({ open }) {
    const user = await signedIn(open, 'admin')
    const other = await open('/users')
    await other.isOn('Users')
    await user.button('Sign out').click()
    await user.isOn('Home')
    await other.isOn('Sign in')
    assert.deepEqual([user.address(), other.address()], ['/', '/login'])

    await link(user, 'Notes').hover()
    await user.page.waitForTimeout(300)
    assert.equal(user.address(), '/')
    await link(user, 'Notes').click()
    await user.logIn('viewer', 'viewer')
    await user.sees(VIEWER_NOTE)
    await other.isOn('Home')
  },

  async "a sign-in in another tab drops the last user's draft, notes and admin page"({ open }) {
    // This tab's login is answered only after another user has signed in and started work.
    const late = await open('/notes')
    let answer
    const answering = new Promise((resolve) => (answer = resolve))
    await late.page.route('**/auth/login', (route) => answering.then(() => route.continue()))
    await late.logIn('viewer', 'viewer')

    const user = await signedIn(open, 'admin')
    await draft(user).fill('Half done')
    const users = await open('/users')
    await users.isOn('Users')
    answer()
    await users.isOn('Not allowed')
    await user.sees(VIEWER_NOTE)
    const notes = await user.page.getByRole('listitem').allTextContents()
    assert.deepEqual([notes, await draft(user).inputValue(), user.loads()], [[VIEWER_NOTE], '', 1])
  },
}

// Chromium logs each 401 and 403.
const { play, close } = await startExample('react-spa', { isExpected: (error) => /status of 40[13]/.test(error) })
try {
  for (const [name, story] of Object.entries(STORIES)) {
    for (const isDev of [false, true]) await play(story, { isDev })
    console.log(`ok  ${name}`)
  }
} finally {
  await close()
}
console.log(`${Object.keys(STORIES).length} passed, 0 failed`)
