import { casGateway, dualToken, oauth2, saToken, slidingToken, yudao } from 'tokenlatch/backends'
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest'
import { useFakeTime } from '../support/fake-time.js'
import { API, fateAfter, openApp, startServer, useNetwork } from '../support/manual-app.js'

const PRESETS = [
  ['dualToken', () => dualToken(), { envelope: true }],
  ['oauth2', () => oauth2({ refreshUrl: '/oauth/token', clientId: 'app' })],
  ['casGateway', () => casGateway({ service: `${API}/api/plm/portal` })],
  ['slidingToken', () => slidingToken({ prefix: 'Bearer' }), { style: 'ruoyi' }],
  ['saToken', () => saToken()],
  ['yudao', () => yudao({ tenantId: 1 })],
]

const rewrite = (change) => (text) => JSON.stringify(JSON.parse(text, change))
const FIELDS = ['code', 'msg', 'message', 'error', 'data', 'success', 'token', 'refreshToken', 'service']
const NULLS = Object.fromEntries(FIELDS.map((name) => [name, null]))
const HABITS = [
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['indentation and CRLF', (text) => `\r\n${JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n')}\r\n`],
  [
    'numbers and booleans as strings',
    rewrite((_, value) => (/number|boolean/.test(typeof value) ? `${value}` : value)),
  ],
  ['message for msg', (text) => text.replace('"msg":', '"message":')],
  ['plain colons', (text) => text.replaceAll('：', ':')],
  ['null fields', rewrite((_, value) => (value?.constructor === Object ? { ...NULLS, ...value } : value))],
  ['JSON as text/plain', (text) => text, 'TEXT/Plain; charset=UTF-8'],
]

beforeEach(useFakeTime)
afterEach(() => vi.useRealTimers())

describe.each(PRESETS)('%s', (dialect, preset, options) => {
  /** What an app sees of a login, a missing permission, an expiry and a kick. */
  async function story(change = (text) => text, type = 'application/json') {
    const server = startServer(dialect, { ...options, routes: { '/delete': { permission: 'user.delete' } } })
    useNetwork(async (input, init) => {
      const reply = await server.fetch(input, init)
      const text = await reply.text()
      const headers = { ...Object.fromEntries(reply.headers), 'content-type': type }
      return new Response(text && change(text), { status: reply.status, headers })
    })
    const app = openApp(preset())
    const seen = []
    for (const [path, act] of [['/delete'], ['/api/plm/orders', server.expire], ['/api/plm/orders', server.kick]]) {
      await app.session.signIn(change(JSON.stringify(server.login('viewer'))))
      act?.()
      seen.push(
        app.session.getState().expiresAt,
        await app.get(path).then(
          () => 'answered',
          (error) => `${error.code} ${error.reason}`,
        ),
      )
    }
    return { seen, events: app.events(), outcomes: server.requests.map(({ outcome }) => outcome) }
  }

  it.each(HABITS)('reads replies with %s as it does clean ones', async (_, change, type) => {
    const clean = await story()
    expect(clean.events.map(([name]) => name)).toEqual(
      expect.arrayContaining(['signedIn', 'forbidden', 'refused', 'loginRequired']),
    )
    expect(await story(change, type)).toEqual(clean)
  })

  const words = {
    code: 500,
    msg: 'secret',
    message: 'secret',
    errorMsg: 'secret',
    error: 'secret',
    error_description: 'secret',
  }

  it("does not quote the server's words when a login fails", async () => {
    const error = await openApp(preset())
      .session.signIn(words)
      .catch((error) => error)
    expect(error.message).toMatch(/code:? 500/)
    expect(error.message).not.toContain('secret')
  })

  if (preset().refresh)
    it("does not quote the server's words when a refresh fails", async () => {
      const fate = await fateAfter(preset(), 200, words)
      expect(fate).toContain('code 500')
      expect(fate).not.toContain('secret')
    })
})
