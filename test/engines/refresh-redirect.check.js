import { describe, expect, it } from 'vitest'
import { useBrowser } from './support/use-browser.js'

const openSite = useBrowser()
const CORS = { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' }

/** A route that any origin may call. */
const open = (handle) => (request, response) => {
  for (const [name, value] of Object.entries(CORS)) response.setHeader(name, value)
  return request.method === 'OPTIONS' ? response.end() : handle(request, response)
}

const redirectTo = (target) =>
  open(({ url }, response) => response.writeHead(307, { location: target + url.search }).end())

describe.each([
  ['the page', undefined],
  ['the refresh worker', '/refresh-worker.js'],
])('a refresh call from %s', (_, worker) => {
  describe.each(["the page's origin", 'another origin'])('to %s', (where) => {
    async function expired(options) {
      const app = openSite({ worker })
      const server = where === 'another origin' ? openSite() : app
      const tab = await app.open({ refreshUrl: `${server.origin}/old`, ...options })
      await tab.signIn()
      app.mock.expire()
      return { app, server, tab }
    }

    it('takes its token to no other origin', async () => {
      const { server, tab } = await expired()
      const [elsewhere, seen] = [openSite(), []]
      elsewhere.route(
        '/new',
        open(({ url, body }, response) => response.end(void seen.push(url.search + body))),
      )
      server.route('/old', redirectTo(`${elsewhere.origin}/new`))
      expect([await tab.call(), await tab.status(), seen.join('')]).toEqual(['REFRESH_FAILED', 'signedIn', ''])
    })

    it('follows a redirect within that origin', async () => {
      const { app, server, tab } = await expired()
      const refresh = (request, response) =>
        app.serveApi({ ...request, url: new URL(app.mock.urls.refresh + request.url.search) }, response)
      server.route('/new', open(refresh))
      server.route('/old', redirectTo('/new'))
      expect([await tab.call(), app.mock.reuses]).toEqual(['admin', 0])
    })

    it('can read a 303 that names no location, as a CAS gateway sends', async () => {
      const { server, tab } = await expired({ dialect: 'casGateway' })
      server.route(
        '/old',
        open((_, response) => response.writeHead(303).end('{"code":303}')),
      )
      await tab.run(() => globalThis.session.refresh().catch(() => {}))
      expect(await tab.events('signedOut')).toMatchObject([{ why: 'AUTH_INVALID' }])
    })
  })
})
