// How a described backend reads what `signIn` is given.
import { defineBackend } from 'tokenlatch/backends'
import { describe, expect, it } from 'vitest'
import { jwt, open } from '../support/sessions.js'

const TOKEN = 'access-0123456789abcdef'
const OTHER = 'second-0123456789abcdef'
const RENEWAL = 'refresh-0123456789abcdef'

async function signIn(reply, description) {
  const app = open({ backend: defineBackend(description) })
  const error = await app.session.signIn(reply).catch((error) => error)
  const { expiresAt, ...stored } = app.stored() ?? {}
  const warnings = app.platform.reported.map(({ message }) => message)
  return { ...app, ...stored, ttlMs: expiresAt && expiresAt - Date.now(), error: error?.message, warnings }
}

describe('with no fields', () => {
  it.each([
    { token: TOKEN },
    { access_token: TOKEN },
    { AccessToken: TOKEN },
    { jwt: TOKEN },
    { access: TOKEN },
    { token: `Bearer ${TOKEN}` },
    { code: 0, data: { accessToken: TOKEN } },
    { code: 1, data: { token: TOKEN } },
    { code: 20000, data: { token: TOKEN } },
    { success: true, result: { token: TOKEN } },
    { Data: { Token: TOKEN } },
    { token: TOKEN, data: { accessToken: TOKEN } },
    { token: null, access: ['orders'], jwt: '', accessToken: TOKEN },
    JSON.stringify({ token: TOKEN }),
    `access_token=${TOKEN}&token_type=bearer`,
  ])('finds the token in %j', async (reply) => {
    expect(await signIn(reply)).toMatchObject({ accessToken: TOKEN, ttlMs: undefined, warnings: [] })
  })

  it.each([
    [{ expires_in: 60 }, 60_000],
    [{ expiresIn: '60' }, 60_000],
    [{ accessTtlMs: 5000 }, 5000],
    [{ expires: 60 }, undefined],
    [{ expire_in: 60 }, undefined],
    [{ accessExpiresIn: 60 }, undefined],
    [{ expireTime: 60 }, undefined],
    [{ expiresIn: '7d' }, undefined],
    [{ expiresIn: -1 }, undefined],
  ])('takes %j for a lifetime of %s', async (fields, ttlMs) => {
    expect(await signIn({ token: TOKEN, ...fields })).toMatchObject({ accessToken: TOKEN, ttlMs, warnings: [] })
  })

  it.each([
    { token: TOKEN, user: { id: 7 }, roles: ['a'], permissions: ['b'] },
    { data: { token: TOKEN, userInfo: { id: 7 }, roles: ['a'], perms: ['b'] } },
    { token: TOKEN, user: { id: 7, roles: ['a'], permissions: ['b'] } },
  ])('finds the profile in %j', async (reply) => {
    const profile = { user: { id: 7 }, roles: ['a'], permissions: ['b'] }
    expect(await signIn(reply)).toMatchObject({ userId: '7', profile })
  })
})

describe('with fields', () => {
  const fields = {
    accessToken: 'data.keys[0].value',
    refreshToken: (body) => body.data.keys[1].value,
    expiresInMs: (body) => body.data.minutes * 60_000,
    user: 'data.account',
    userId: 'data.account.no',
    roles: 'data.groups',
  }
  const data = { keys: [{ value: TOKEN }, { value: RENEWAL }], minutes: 2, account: { no: 9 }, groups: 'a, b' }
  const description = { fields, refresh: '/refresh' }

  it.each([{ code: 0, data }, data])('reads them in %j', async (reply) => {
    expect(await signIn(reply, description)).toMatchObject({
      accessToken: TOKEN,
      refreshToken: RENEWAL,
      ttlMs: 120_000,
      userId: '9',
      profile: { user: { no: 9 }, roles: ['a', 'b'] },
      warnings: [],
    })
  })

  it('still takes a Grant', async () => {
    const grant = { accessToken: TOKEN, refreshToken: RENEWAL, accessTtlMs: 5000, user: { no: 9 }, roles: ['a'] }
    expect(await signIn(grant, description)).toMatchObject({
      accessToken: TOKEN,
      refreshToken: RENEWAL,
      ttlMs: 5000,
      profile: { user: { no: 9 }, roles: ['a'] },
      warnings: [],
    })
  })

  it.each([
    [TOKEN, ''],
    [{ success: true, data: TOKEN }, 'data'],
    [{ accessToken: OTHER, token: TOKEN }, 'token'],
  ])('takes the token of %j from %j', async (reply, accessToken) => {
    expect((await signIn(reply, { fields: { accessToken } })).accessToken).toBe(TOKEN)
  })

  it('lets a lifetime be ruled out', async () => {
    const { ttlMs, warnings } = await signIn(
      { token: TOKEN, expires_in: 720 },
      { fields: { expiresIn: () => Infinity } },
    )
    expect([ttlMs, warnings]).toEqual([undefined, []])
  })
})

describe('errors', () => {
  it.each([
    [
      { code: 0, data: { session: { ticket: TOKEN }, name: 'Annabel' } },
      'code, data.session.ticket, data.name',
      'data.session.ticket',
    ],
    [
      { token: { type: 'Bearer', refresh: RENEWAL, value: TOKEN } },
      'token.type, token.refresh, token.value',
      'token.value',
    ],
    [{ name: 'Annabel', id_token: jwt({ sub: TOKEN }) }, 'name, id_token', 'id_token'],
    [{ success: true, data: TOKEN }, 'success, data', 'data'],
    [{ [TOKEN]: 'Annabel' }, '…', '<its path>'],
    [{ code: 50014, msg: 'Annabel is unknown' }, 'code, msg', '<its path>'],
  ])('name the paths of %j and the entry to add, and no value', async (reply, paths, likely) => {
    const { error, status } = await signIn(reply)
    expect([error, status()]).toEqual([expect.stringContaining(`It has ${paths}.`), 'signedOut'])
    expect(error).toContain(`fields: { accessToken: '${likely}' }`)
    expect(error).not.toMatch(/0123456789|Annabel|50014|e30\./)
  })

  it.each([
    [{ accessToken: TOKEN, token: OTHER }, 'accessToken and token', 'accessToken'],
    [{ token: TOKEN, data: { token: OTHER } }, 'token and data.token', 'accessToken'],
    [{ accessToken: TOKEN, refresh: RENEWAL, refreshToken: OTHER }, 'refresh and refreshToken', 'refreshToken'],
    [{ token: TOKEN, roles: ['a'], data: { roles: ['b'] } }, 'roles and data.roles', 'roles'],
  ])('name both candidates in %j', async (reply, paths, name) => {
    const { error, status } = await signIn(reply)
    expect([error, status()]).toEqual([expect.stringMatching(`${paths}\\..*fields: \\{ ${name}: `), 'signedOut'])
    expect(error).not.toContain('0123456789')
  })

  it.each([
    [undefined, 'It is empty.'],
    [{}, 'It is empty.'],
    ['<html>Gateway</html>', 'It is an HTML page.'],
    [TOKEN, "It is text. If this login succeeded, tell defineBackend where the token is: fields: { accessToken: '' }"],
    [Response.json({ token: TOKEN }), 'It is a Response'],
    [{ success: false, data: { token: TOKEN } }, 'the login failed'],
    [{ code: 500, accessToken: TOKEN }, 'the login failed'],
    [{ code: -1, data: { token: TOKEN } }, 'the login failed'],
    [{ token: 'This field is required' }, 'holds no access token'],
  ])('say what is wrong with %j', async (reply, words) => {
    expect((await signIn(reply)).error).toContain(words)
  })

  it.each(['Unauthorized', 'invalid_grant', 'Wrong password', '密码错误'])(
    'do not take %j for a token',
    async (text) => {
      expect((await signIn(text, { fields: { accessToken: '' } })).error).toContain("at fields.accessToken ('')")
    },
  )

  it('point the default backend to defineBackend', async () => {
    await expect(open().session.signIn({ token: TOKEN })).rejects.toThrow(/\{ token \}.*defineBackend\(\)/)
  })
})

describe("with cookie: 'session'", () => {
  const statusAfter = async (reply, fields) => (await signIn(reply, { cookie: 'session', fields })).status()

  it.each([
    [{ code: 0, data: null }, { user: 'data' }],
    [{ message: 'Try again' }, { user: 'user' }],
    [{ user: null }, { user: 'user' }],
    [{ code: 500, data: {} }, { user: 'data' }],
    [{ message: 'Invalid password' }, { user: 'data' }],
    [{ message: 'Invalid password' }, { user: '' }],
    [{ code: 0 }, { userId: (body) => body.data.id }],
    [undefined, { user: 'user' }],
    [{ success: false }],
    [{ code: 401 }],
    [{ code: 'INVALID_EMAIL_OR_PASSWORD' }],
    [{ errors: { email: ['Unknown'] } }],
    [{ detail: 'No active account' }],
    ['<html>Log in</html>'],
    [new Response('', { status: 401 })],
  ])('rejects %j, given the fields %j', async (reply, fields) => {
    expect(await statusAfter(reply, fields)).toBe('signedOut')
  })

  it.each([
    [{ code: 0, data: { id: 7 } }, { user: 'data' }],
    [{ id: 7, status: 'active' }, { user: '' }],
    [undefined],
    [{ code: 200 }],
  ])('accepts %j, given the fields %j', async (reply, fields) => {
    expect(await statusAfter(reply, fields)).toBe('signedIn')
  })
})

describe('the profile', () => {
  const user = {
    id: 7,
    tokensLeft: 3,
    avatar: `https://cdn.test/a.png?t=${TOKEN}`,
    apiToken: OTHER,
    history: [{ key: RENEWAL }, TOKEN, 'kept'],
    [TOKEN]: true,
  }
  const reply = { accessToken: `Bearer ${TOKEN}`, refreshToken: RENEWAL, user, roles: ['a', TOKEN], userId: TOKEN }

  it.each([
    { refresh: '/refresh' },
    { refresh: '/refresh', fields: { user: '' } },
    { refresh: '/refresh', cookie: 'refresh' },
    { cookie: 'session' },
  ])('holds no token, with %j', async (description) => {
    const { profile, userId } = await signIn(reply, description)
    expect(JSON.stringify([profile, userId])).not.toContain('0123456789')
    expect(profile.user.user ?? profile.user).toEqual({ id: 7, tokensLeft: 3, history: [{}, 'kept'] })
  })

  it('keeps a name that a short token is part of by chance', async () => {
    expect((await signIn({ token: 'a', user: { name: 'Dana' } })).profile.user).toEqual({ name: 'Dana' })
  })
})

describe('warnings', () => {
  it.each([
    [{ token: TOKEN, refreshToken: RENEWAL }, {}, /refresh token that cannot be used/],
    [{ token: TOKEN, renewal: RENEWAL }, { refresh: '/r' }, /no refresh token.*fields: \{ refreshToken: 'renewal' \}/],
    [
      { token: TOKEN, roles: ['a'] },
      { fields: { roles: 'rolse' } },
      /nothing at fields.roles \('rolse'\). It has token, roles/,
    ],
    [{ token: TOKEN, roles: [{ id: 1 }] }, { fields: { roles: 'roles' } }, /fields.roles must give a list of strings/],
  ])('tell once of what %j leaves unused', async (reply, description, words) => {
    const app = await signIn(reply, description)
    await app.session.signIn(reply)
    expect([app.status(), app.platform.reported.map(String)]).toEqual(['signedIn', [expect.stringMatching(words)]])
  })
})

it.each([
  ['/refresh', /description must be an object/],
  [null, /description must be an object/],
  [{ refreshUrl: '/r' }, /refreshUrl must be one of header, /],
  [{ toString: '/r' }, /toString must be one of/],
  [{ fields: { token: 'data' } }, /fields.token must be one of accessToken, /],
  [{ fields: { user: 1 } }, /fields.user must be a path/],
  [{ fields: ['token'] }, /fields must be an object/],
  [{ refresh: '' }, /refresh must be a URL/],
  [{ refresh: { url: '/r' } }, /refresh must be a URL/],
  [{ logout: null }, /logout must be a URL/],
  [{ header: 'Authorization: Bearer' }, /header must be a header name/],
  [{ headers: ['a'] }, /headers must be an object/],
  [{ expired: 424 }, /expired must be a function/],
  [{ cookie: true }, /cookie must be 'refresh' or 'session'/],
  [{ cookie: 'refresh' }, /needs refresh too/],
  [{ selfRefreshing: true }, /needs refresh too/],
  [{ refreshRefused: () => true }, /needs refresh too/],
  [{ refresh: '/r', selfRefreshing: true, cookie: 'refresh' }, /has no cookie/],
  [{ fields: { expiresIn: 'a', expiresInMs: 'b' } }, /not both/],
])('throws on the description %j', (description, words) => {
  expect(() => defineBackend(description)).toThrow(words)
})
