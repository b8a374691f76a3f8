import { useBrowserApp } from '../support/browser-app.js'

const USERS = { admin: { userId: '1', roles: ['admin'] }, viewer: { userId: '2', roles: ['viewer'] } }

/** Starts Chromium for one of the apps. Gives `visit(setUp)`, which serves it with those choices. */
export function useApp(file) {
  const serve = useBrowserApp(`routers/apps/${file}`, { dialect: 'bearer' })

  return async function visit(setUp = {}) {
    const script = `<script>window.setUp = ${JSON.stringify(setUp)}</script>`
    const { mock, origin, errors, open: openUrl } = await serve(script)
    for (const path of ['/menu', '/home']) mock.route(path, { access: 'optional' })
    const prefix = origin + (setUp.isHash ? '/#' : (setUp.base ?? ''))
    const grantOf = (name, more) => ({ ...mock.login(name), ...USERS[name], ...more })

    async function open(path) {
      const { page, shows, loads } = await openUrl(prefix + path)
      return {
        page,
        shows,
        loads,
        /** The router's path. */
        path: () => page.url().slice(prefix.length),
        sees: (text) => page.getByText(text, { exact: true }).waitFor(),
        link: (name) => page.getByRole('link', { name }),
        note: () => page.inputValue('input'),
        signIn: (name, more) => page.evaluate((grant) => window.session.signIn(grant), grantOf(name, more)),
        signOut: () => page.evaluate(() => window.session.signOut()),
        /** A request that the page makes by itself. */
        poll: () => page.evaluate(() => window.get('/poll').catch(({ code }) => code)),
        /** Gives a function that tells all the text that has been on screen since. */
        async record() {
          await page.evaluate(() => {
            window.seen = document.body.innerText
            const options = { subtree: true, childList: true, characterData: true }
            new MutationObserver(() => (window.seen += document.body.innerText)).observe(document.body, options)
          })
          return () => page.evaluate(() => window.seen)
        },
        /** Lets timers and renders that are due run, before a test checks that nothing came of them. */
        rest: () => page.waitForTimeout(300),
      }
    }

    /** A tab that was opened by a user who had signed in before. */
    async function openAs(name, path, more) {
      const first = await open('/')
      await first.shows('Home')
      await first.signIn(name, more)
      await first.page.close()
      return open(path)
    }
    return { mock, origin, errors, grantOf, open, openAs }
  }
}
