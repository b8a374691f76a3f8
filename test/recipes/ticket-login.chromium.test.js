// The CAS and WeChat blocks of docs/signing-in.md, with their hosts replaced by a stand-in on loopback.
import { text } from 'node:stream/consumers'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { bundleApp } from '../support/browser-app.js'
import { launchChromium } from '../support/chromium.js'
import { listen } from '../support/loopback-api.js'

const DEEP_LINK = '/orders?q=a%20b&page=2#row-2'

describe.each(['CAS', 'WeChat'])('the ticket login for %s', (recipe) => {
  let browser, script
  beforeAll(async () => {
    script = await bundleApp(`recipes/ticket-pages/${recipe.toLowerCase()}.js`)
    browser = await launchChromium()
  })
  afterAll(() => browser?.close())

  async function start() {
    const seen = { services: [], traded: [], isRefusing: false, token: undefined }
    const unspent = new Map()

    /** It remembers the user, and so sends them straight back. */
    function authorize({ searchParams }) {
      const service = searchParams.get('service') ?? searchParams.get('redirect_uri')
      const ticket = `ST-${seen.services.push(service)}`
      unspent.set(ticket, service)
      const [page, hash] = service.split('#')
      const answer = recipe === 'CAS' ? `ticket=${ticket}` : `code=${ticket}&state=${searchParams.get('state')}`
      return `${page}${page.includes('?') ? '&' : '?'}${answer}${hash ? `#${hash}` : ''}`
    }

    function trade(form) {
      const ticket = form.get('ticket') ?? form.get('code')
      seen.traded.push(ticket)
      const isGood = unspent.has(ticket) && (recipe !== 'CAS' || unspent.get(ticket) === form.get('service'))
      unspent.delete(ticket)
      seen.token = isGood && !seen.isRefusing ? `token-${ticket}` : undefined
      return { token: seen.token }
    }

    const { origin, close } = await listen(async (request, response) => {
      const url = new URL(request.url, origin)
      if (url.pathname.startsWith('/sso/')) return response.writeHead(302, { location: authorize(url) }).end()
      if (url.pathname.startsWith('/api/auth/'))
        return response.end(JSON.stringify(trade(new URLSearchParams(await text(request)))))
      if (url.pathname === '/api/orders')
        return response.writeHead(request.headers.authorization === `Bearer ${seen.token}` ? 200 : 401).end()
      const local = script
        .replaceAll('https://api.example.com', `${origin}/api`)
        .replaceAll(/https:\/\/(cas.example.com|open.weixin.qq.com)/g, `${origin}/sso`)
      const globals = "alert = () => (document.title = 'failed')"
      response.writeHead(200, { 'content-type': 'text/html' })
      response.end(`<!doctype html><script>${globals}</script><script type="module">${local}</script>`)
    })
    const page = await browser.newPage({ baseURL: origin })
    onTestFinished(async () => {
      await page.close()
      await close()
    })
    const shows = (title) => expect.poll(() => page.title().catch(() => ''), { timeout: 15_000 }).toBe(title)
    const open = (path) => page.goto(path, { waitUntil: 'commit' })
    return { seen, origin, page, shows, open }
  }

  it('brings a deep link back whole, and sends its ticket once, however often the page is loaded', async () => {
    const { seen, page, shows, open } = await start()
    await open(DEEP_LINK)
    await shows('served')
    const { pathname, searchParams, hash } = new URL(page.url())
    expect([pathname, Object.fromEntries(searchParams), hash]).toEqual(['/orders', { q: 'a b', page: '2' }, '#row-2'])
    await page.reload()
    await shows('served')
    expect(seen.traded).toEqual(['ST-1'])
  })

  it('puts no spent ticket into the next service', async () => {
    const { seen, page, shows, open } = await start()
    await open(DEEP_LINK)
    await shows('served')
    seen.token = undefined
    await page.evaluate(() => void window.loadOrders())
    await expect.poll(() => seen.traded, { timeout: 15_000 }).toEqual(['ST-1', 'ST-2'])
    await shows('served')
    expect(seen.services.join()).not.toMatch(/ticket|code|state/)
  })

  it('stops at a failed exchange', async () => {
    const { seen, page, shows, open } = await start()
    seen.isRefusing = true
    await open('/orders')
    await shows('failed')
    expect([await page.evaluate(() => window.loadOrders()), seen.traded]).toEqual(['AUTH_INVALID', ['ST-1']])
    expect(seen.services).toHaveLength(1)
  })

  it.runIf(recipe === 'WeChat')('does not send the code of a shared link', async () => {
    const { seen, shows, open } = await start()
    await open('/orders?code=planted&state=guessed')
    await shows('served')
    expect(seen.traded).toEqual(['ST-1'])
  })
})
