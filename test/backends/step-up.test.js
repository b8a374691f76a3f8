import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { oauth2, saToken } from 'tokenlatch/backends'
import { describe, expect, it, vi } from 'vitest'
import { deferred } from '../support/fake-time.js'
import { countingBackend, GRANT, open } from '../support/sessions.js'
import { OAUTH_URLS, openApp, runBlock, startServer } from '../support/manual-app.js'

const routes = { '/pay*': { stepUp: 'pay' }, '/export': { stepUp: 'export' } }
const STEP_UP = Array(3).fill('STEP_UP_REQUIRED')

/** Starts three requests that need a step-up, and waits until all are refused. `answer` closes the dialog and gives their outcomes. */
async function prompted(dialect, options, openWithDialog, before) {
  const server = startServer(dialect, { routes, ...options })
  const { promise, resolve } = deferred()
  const dialog = vi.fn(() => promise)
  const app = openWithDialog(dialog)
  await app.session.signIn(server.login('admin'))
  await app.session.setProfile({ roles: ['admin'] })
  before?.(server)
  const outcomes = Promise.all(
    [1, 2, 3].map((item) =>
      app.get(`/pay/${item}`, { method: 'POST', body: `item ${item}` }).then(
        (body) => (body.data ?? body).request.body,
        (error) => error.code,
      ),
    ),
  )
  await vi.waitFor(() => expect(app.session.getRefreshStatus()).toEqual({ isRefreshing: false, queueLength: 3 }), {
    timeout: 20_000,
  })
  return { server, app, dialog, answer: (value) => (resolve(value), outcomes) }
}

/** An app with the options under this heading, which import its session and its client. */
function openWithOptions(heading, backend, dialogs) {
  const files = { ...dialogs }
  const app = openApp(backend, runBlock('signing-in.md', heading, files).options)
  const api = axios.create({ baseURL: app.session.apiUrl, adapter: 'fetch' })
  attachAxios(app.session, api)
  Object.assign(files, { session: app.session, api })
  return app
}

describe("the manual's step-up for Sa-Token", () => {
  const openWithDialog = (askForPassword) => openWithOptions('Sa-Token', saToken(), { askForPassword })
  const start = (options, before) => prompted('saToken', options, openWithDialog, before)

  it.each(['plain', 'byType', 'ownCode', 'text'])(
    'asks once for all requests while others flow, with %s errors',
    async (errors) => {
      const { app, dialog, answer } = await start({ errors })
      const token = await app.session.getToken()
      expect((await app.get()).code).toBe(200)
      expect(await answer('admin')).toEqual(['item 1', 'item 2', 'item 3'])
      await app.get('/export')
      expect([dialog.mock.calls, await app.session.getToken()]).toEqual([[['pay'], ['export']], token])
    },
  )

  it.each([
    ['is declined', null],
    ['gets a wrong password', 'wrong'],
  ])('rejects only those requests if it %s', async (_, password) => {
    const { app, answer } = await start()
    expect(await answer(password)).toEqual(STEP_UP)
    expect([(await app.get()).code, app.platform.navigations]).toEqual([200, []])
  })

  it('leads to login where a dead token only looked like a step-up', async () => {
    const { app, answer } = await start({ version: '1.34' }, (server) => server.revoke())
    expect(await answer('admin')).toEqual(Array(3).fill('AUTH_INVALID'))
    expect(app.platform.navigations).toHaveLength(1)
  })

  it('rejects the waiting requests when the user signs out', async () => {
    const { app, answer } = await start()
    await app.session.signOut()
    expect(await answer(null)).toEqual(Array(3).fill('SESSION_CHANGED'))
  })
})

describe("the manual's step-up for OAuth 2", () => {
  const backend = oauth2({ refreshUrl: OAUTH_URLS.refresh, clientId: 'app' })
  const openWithPopup = (authorizeInPopup) => openWithOptions('OAuth 2 (RFC 9470)', backend, { authorizeInPopup })
  const start = (options) => prompted('oauth2', { urls: OAUTH_URLS, ...options }, openWithPopup)

  it('replays with the stronger token, under the same sign-in and with no refresh', async () => {
    const { server, app, dialog, answer } = await start()
    expect(await answer(server.passStepUp('pay'))).toEqual(['item 1', 'item 2', 'item 3'])
    expect([dialog.mock.calls, server.refreshes, app.session.getState().roles]).toEqual([[['pay']], 0, ['admin']])
    server.expire()
    expect([(await app.get()).user.username, server.reuses]).toEqual(['admin', 0])
  })

  it('survives a refresh while the popup is open', async () => {
    const { server, app, answer } = await start()
    await app.session.refresh()
    expect(await answer(server.passStepUp('pay'))).toEqual(['item 1', 'item 2', 'item 3'])
  })

  it.each([
    ['is closed', () => null],
    ['gives a token that is no stronger', (server) => server.login('admin')],
  ])('rejects those requests if the popup %s', async (_, reply) => {
    const { server, app, dialog, answer } = await start()
    expect([await answer(reply(server)), app.status(), dialog.mock.calls.length]).toEqual([STEP_UP, 'signedIn', 1])
  })

  it.each([
    ['another user', {}, 'viewer'],
    ['a user with no id', { jwt: false }, 'admin'],
  ])('sends nothing as %s', async (_, options, user) => {
    const { server, answer } = await start(options)
    expect(await answer(server.passStepUp('pay', user))).toEqual(Array(3).fill('SESSION_CHANGED'))
    expect(server.calls('api')).toHaveLength(3)
  })
})

it('rejects at once, and keeps the session, with no onStepUp', async () => {
  const server = startServer('saToken', { routes })
  const app = openApp(saToken())
  await app.session.signIn(server.login())
  await expect(app.get('/pay')).rejects.toMatchObject({ code: 'STEP_UP_REQUIRED' })
  expect([app.status(), server.requests.length]).toEqual(['signedIn', 1])
})

describe('a challenge', () => {
  const CLAIMS = '{"access_token":{"acrs":{"essential":true,"value":"c1>?"}}}'
  const ENCODED = Buffer.from(CLAIMS).toString('base64')
  const ENTRA = `Bearer realm="", authorization_uri="https://id.test/authorize", error="insufficient_claims", claims="${ENCODED}"`
  const RFC_9470 = 'Bearer error="insufficient_user_authentication"'

  async function verdictsFor(status, ...challenges) {
    const onStepUp = vi.fn(async () => false)
    const backend = countingBackend()
    const app = open({ backend, onStepUp })
    await app.session.signIn(GRANT)
    const refuse = (challenge) => app.request(() => ({ status, headers: { 'www-authenticate': challenge } }))
    await Promise.allSettled(challenges.map(refuse))
    expect([backend.refresh.mock.calls, app.status()]).toEqual([[], 'signedIn'])
    return onStepUp.mock.calls.map(([verdict]) => verdict)
  }

  it.each([
    [401, `${RFC_9470}, max_age="300"`, { maxAge: 300 }],
    [401, `${RFC_9470}, acr_values="mfa", max_age=0`, { requirement: 'mfa', maxAge: 0 }],
    [401, ENTRA, { requirement: ENCODED, claims: CLAIMS }],
    [403, ENTRA, { requirement: ENCODED, claims: CLAIMS }],
  ])('in a %i reaches onStepUp: %s', async (status, challenge, fields) => {
    expect(await verdictsFor(status, challenge)).toEqual([{ code: 'STEP_UP_REQUIRED', ...fields }])
  })

  it('shares a prompt only with those that ask for the same', async () => {
    const verdicts = await verdictsFor(401, ...[300, 5, 300].map((age) => `${RFC_9470}, max_age=${age}`))
    expect(verdicts.map(({ maxAge }) => maxAge)).toEqual([300, 5])
  })
})
