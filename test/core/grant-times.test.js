import { dualToken, oauth2, saToken, yudao } from 'tokenlatch/backends'
import { describe, expect, it, vi } from 'vitest'
import { GRANT, open } from '../support/sessions.js'

const AT = Date.UTC(2030, 0, 2, 3, 4, 5)
const LOCAL = new Date(2030, 0, 2, 3, 4, 5).getTime()
const oauth = oauth2({ refreshUrl: '/token', clientId: 'app' })

function start(backend) {
  const app = open({ backend })
  vi.setSystemTime(AT - 2 * 86_400_000)
  return app
}

const signingIn = (backend, replyWith) => async (time) => {
  const app = start(backend)
  await app.session.signIn(replyWith(time))
  return app
}

const later = (part, act) => async (accessExpiresAt) => {
  const app = start({ [part]: () => ({ accessToken: 'access-2', accessExpiresAt }) })
  await app.session.signIn(GRANT)
  await act(app)
  return app
}

describe.each([
  ['a Grant', signingIn({}, (accessExpiresAt) => ({ ...GRANT, accessExpiresAt }))],
  ['a refresh', later('refresh', (app) => app.session.refresh())],
  ['a renewal', later('readRenewal', (app) => app.request())],
  ['yudao', signingIn(yudao(), (expiresTime) => ({ code: 0, data: { ...GRANT, expiresTime } }))],
  ['dualToken', signingIn(dualToken(), (accessExpiresAt) => ({ code: 1, data: { ...GRANT, accessExpiresAt } }))],
  ['oauth2', signingIn(oauth, (expires_at) => ({ access_token: 'a', expires_at }))],
])('the expiry time of %s', (_, give) => {
  it.each([
    ...[AT, `${AT}`, AT / 1000, ` ${AT / 1000}`, new Date(AT), new Date(AT).toUTCString()].map((time) => [time, AT]),
    ['2030-01-02T03:04:05Z', AT],
    ['2030-01-02T03:04:05.1234567+00:00', AT + 123],
    ['2030-01-02T11:04:05+0800', AT],
    ['2030-01-01 22:04:05-05', AT],
    ['2030-01-02T03:04:05', LOCAL],
    ['2030/01/02 03:04:05', LOCAL],
    [' 2030-01-02 03:04 ', LOCAL - 5000],
    ['2030-01-02', new Date(2030, 0, 2).getTime()],
    ...[undefined, null, '', 0, -1].map((time) => [time, undefined]),
  ])('may be %j', async (time, hintAt) => {
    const app = await give(time)
    expect([app.stored().hintAt, app.platform.reported]).toEqual([hintAt, []])
  })

  it.each([
    ['secret'],
    ['May 5'],
    ['by 2030-01-02'],
    ['2030-01-02 or so'],
    ['2030-13-45'],
    [3600],
    [new Date(NaN)],
    [{}],
    [true],
  ])('is reported if it is %j, and costs no session', async (time) => {
    const app = await give(time)
    expect([app.status(), app.stored().hintAt]).toEqual(['signedIn', undefined])
    expect(app.platform.reported.map(String)).toEqual([
      expect.stringMatching(/accessExpiresAt cannot be read.*ISO date/),
    ])
    expect(app.platform.reported[0].message).not.toContain('secret')
  })
})

it.each([
  ['accessTtlMs', {}, { ...GRANT, accessTtlMs: '15m' }],
  ['refreshTtlMs', {}, { ...GRANT, refreshTtlMs: new Date(AT) }],
  ['accessTtlMs', oauth, { access_token: 'a', expires_in: true }],
  ['refreshTtlMs', dualToken(), { code: 1, data: { ...GRANT, refreshExpiresIn: '7d' } }],
  ['accessTtlMs', saToken(), { code: 200, data: { tokenValue: 'a', tokenTimeout: 'long' } }],
])('reports an unreadable %s (%#)', async (name, backend, reply) => {
  const app = start(backend)
  await app.session.signIn(reply)
  expect(app.session.getState()).toMatchObject({ status: 'signedIn', expiresAt: undefined })
  expect(app.platform.reported.map(String)).toEqual([expect.stringMatching(`${name} cannot be read.*a number`)])
})

it("reads GitHub's name for a refresh token's lifetime", () => {
  expect(oauth.readGrant({ access_token: 'a', refresh_token_expires_in: '60' }).refreshTtlMs).toBe(60_000)
})
