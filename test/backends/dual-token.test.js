import { dualToken } from 'tokenlatch/backends'
import { expect, it } from 'vitest'
import { fateAfter, openApp, openPreset, refreshAgainst, startServer } from '../support/manual-app.js'

const LOGIN = '/user/user/login'

function setUp() {
  const app = openPreset('dualToken', { publicPaths: [LOGIN] })
  return { ...app, logIn: (username, password) => app.postLogin(LOGIN, { username, password }) }
}

it.each([{}, { envelope: true }, { rotation: false }])(
  "runs the manual's set-up on a server with %j",
  async (options) => {
    const server = startServer('dualToken', options)
    const app = setUp()
    await app.logIn('viewer', 'viewer')
    for (const round of [1, 2]) {
      server.expire()
      expect([(await app.get()).data.user.username, server.refreshes]).toEqual(['viewer', round])
    }
  },
)

it('rejects a failed login, naming its code', async () => {
  startServer('dualToken')
  const app = setUp()
  await expect(app.logIn('admin', 'wrong')).rejects.toThrow(/no access token.*code/)
  expect(app.status()).toBe('signedOut')
})

it('reads lifetimes as milliseconds, from the body or its data', () => {
  const data = { accessToken: 'a', refreshToken: 'r', accessExpiresIn: 1000, refreshExpiresIn: 2000, userId: 7 }
  const grant = { accessToken: 'a', refreshToken: 'r', accessTtlMs: 1000, refreshTtlMs: 2000, userId: '7' }
  expect([{ code: 1, data }, data, { code: 0, data }].map(dualToken().readGrant)).toEqual([grant, grant, undefined])
})

it('uses another header and refresh route', async () => {
  const server = startServer('dualToken', { header: 'X-Token', urls: { refresh: '/renew' } })
  const app = openApp(dualToken({ header: 'X-Token', refreshUrl: '/renew?app=1' }))
  await app.session.signIn(server.login())
  server.expire()
  expect((await app.get()).code).toBe(1)
  expect(server.calls('refresh')[0].url).toContain('/renew?app=1&refreshToken=')
  expect(server.requests.at(-1).headers).not.toHaveProperty('authentication')
})

it('encodes the refresh token', async () => {
  const { sent } = await refreshAgainst(dualToken(), {}, { refreshToken: 'a+/=&b' })
  expect(sent).toEqual([{ url: '/user/user/refresh-token?refreshToken=a%2B%2F%3D%26b', method: 'POST' }])
})

it.each([
  [200, { code: 0 }, 'AUTH_INVALID'],
  [200, { code: 'A0230' }, 'AUTH_INVALID'],
  [200, { code: 401, error: 'TOKEN_INVALID' }, 'TOKEN_INVALID'],
  [401, '', 'AUTH_INVALID'],
  [400, { error: 'Bad Request' }, 'AUTH_INVALID'],
  [200, { code: 500 }, /^kept: .*code 500/],
  [200, { code: '429' }, /^kept: .*code 429/],
  [403, { code: 503 }, /^kept: .*code 503/],
  [403, '<html>Blocked</html>', /^kept: .*403/],
  [404, { code: 404 }, /^kept: .*404/],
  [502, { code: 0, error: 'TOKEN_INVALID' }, /^kept: .*502/],
])('takes HTTP %i %j to a refresh as %s', async (status, body, fate) => {
  expect(await fateAfter(dualToken(), status, body)).toMatch(fate)
})
