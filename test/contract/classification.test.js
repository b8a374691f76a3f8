// @vitest-environment happy-dom
import { expect, it } from 'vitest'
import { contract, contractOfCore, json } from './harness.js'

contractOfCore('reading a refusal', (createApp) => {
  const outcomes = async (reply, backend) => {
    const app = await createApp({ backend })
    app.answer('/orders', reply)
    const { value } = await app.request()
    return { app, value, verdict: app.events('refused')[0]?.code }
  }

  it.each([
    ['error', () => json({ error: 'AUTH_INVALID' }, 401), 'AUTH_INVALID'],
    ['code', () => json({ code: 'TOKEN_INVALID' }, 401), 'TOKEN_INVALID'],
    ['a body code of 401', () => json({ code: 401, error: 'TOKEN_INVALID' }, 500), 'TOKEN_INVALID'],
    ['an empty 401', () => new Response(null, { status: 401 }), 'ACCESS_TOKEN_EXPIRED'],
    [
      'a 401 of HTML',
      () => new Response('<h1>401</h1>', { status: 401, headers: { 'content-type': 'text/html' } }),
      'ACCESS_TOKEN_EXPIRED',
    ],
    [
      'a Bearer challenge beside a Basic one',
      () => json({}, 401, { 'www-authenticate': 'Basic realm="a", Bearer error="invalid_token"' }),
      'ACCESS_TOKEN_EXPIRED',
    ],
    [
      'a step-up challenge',
      () => json({}, 401, { 'www-authenticate': 'Bearer error="insufficient_user_authentication"' }),
      'STEP_UP_REQUIRED',
    ],
    ['JSON sent as text', () => json({ error: 'AUTH_INVALID' }, 401, { 'content-type': 'text/plain' }), 'AUTH_INVALID'],
    [
      'JSON with no type',
      () => new Response(new TextEncoder().encode('{"error":"AUTH_INVALID"}'), { status: 401 }),
      'AUTH_INVALID',
    ],
    [
      'JSON after a byte-order mark',
      () => new Response('\uFEFF{"error":"AUTH_INVALID"}', { status: 401 }),
      'AUTH_INVALID',
    ],
  ])('finds it in %s', async (_, reply, code) => {
    expect((await outcomes(reply)).verdict).toBe(code)
  })

  it.each([401, '401'])('finds code %j inside an HTTP 200 with an envelope', async (code) => {
    expect((await outcomes(() => json({ code, error: 'AUTH_INVALID' }), { envelope: true })).verdict).toBe(
      'AUTH_INVALID',
    )
  })

  it('leaves a 2xx body alone without an envelope', async () => {
    const { value, verdict } = await outcomes(() => json({ code: 401, error: 'AUTH_INVALID' }))
    expect([verdict, value.body.code]).toEqual([undefined, 401])
  })

  it.each(['Basic realm="bearer area"', 'Digest realm="a", nonce="b"'])(
    'hands over a 401 that challenges with %s',
    async (challenge) => {
      const { app, value } = await outcomes(() => json({}, 401, { 'www-authenticate': challenge }))
      expect([value.status, app.server.refreshes, app.status()]).toEqual([401, 0, 'signedIn'])
    },
  )

  it('takes no name for a refusal outside a 401', async () => {
    const { app, value } = await outcomes(() => json({ error: 'TOKEN_INVALID' }, 500))
    expect([value.status, app.status()]).toEqual([500, 'signedIn'])
  })

  it('does not read a binary type', async () => {
    const reply = () => json({ code: 401, error: 'AUTH_INVALID' }, 200, { 'content-type': 'application/octet-stream' })
    const { value, verdict } = await outcomes(reply, { envelope: true })
    expect([verdict, value.status]).toEqual([undefined, 200])
  })

  it('hands over a long body whole', async () => {
    const { value } = await outcomes(() => json({ code: 1, data: 'x'.repeat(100_000) }), { envelope: true })
    expect(value.body.data).toHaveLength(100_000)
  })

  it('takes a body code of 403 as forbidden', async () => {
    const { app, value } = await outcomes(() => json({ code: '403' }), { envelope: true })
    expect([value.body.code, app.events('forbidden').length]).toEqual(['403', 1])
  })
})

contractOfCore('what a verdict does', (createApp) => {
  async function refusedWith(error) {
    const app = await createApp({ userDataKeys: ['draft'] })
    await app.session.setProfile({ user: { name: 'admin' }, roles: ['admin'] })
    app.storage.items.set('draft', 'half a form').set('theme', 'dark')
    const token = await app.session.getToken()
    app.answer('/orders', () => json({ error }, 401))
    const outcome = await app.request()
    expect(app.lib.isAuthError(outcome.error)).toBe(true)
    expect(outcome.error.code).toBe(error)
    expect(app.session.getState()).toEqual({
      status: 'signedOut',
      user: undefined,
      roles: [],
      permissions: [],
      expiresAt: undefined,
    })
    expect(app.storage.text()).not.toContain(token)
    expect(app.storage.text()).not.toContain('admin')
    expect(app.events('signedOut')).toEqual([{ why: error, remote: false }])
    expect([app.navigations.length, app.server.refreshes]).toEqual([1, 0])
    return app
  }

  it('keeps user data after AUTH_INVALID, until another user signs in', async () => {
    const app = await refusedWith('AUTH_INVALID')
    await app.reload().signIn('admin')
    expect(app.storage.items.get('draft')).toBe('half a form')
    await app.reload().signIn('viewer')
    expect(app.storage.items.has('draft')).toBe(false)
  })

  it('removes user data after TOKEN_INVALID, and nothing else', async () => {
    const { storage } = await refusedWith('TOKEN_INVALID')
    expect([storage.items.has('draft'), storage.items.get('theme')]).toEqual([false, 'dark'])
  })

  it('ends a session that has no way to refresh when its token expires', async () => {
    const app = await createApp({ backend: { refresh: undefined } })
    app.server.expire()
    expect((await app.request()).error.code).toBe('AUTH_INVALID')
    expect([app.status(), app.navigations.length]).toEqual(['signedOut', 1])
  })
})

contract('a missing permission', ['forbidden'], (createApp) => {
  it('reaches the caller, with an event and no change', async () => {
    const app = await createApp({ user: 'viewer' })
    app.server.route('/orders', { permission: 'order.delete' })
    expect((await app.request()).value).toBeDefined()
    expect(app.events('forbidden')).toHaveLength(1)
    expect([app.status(), app.received().length, app.navigations]).toEqual(['signedIn', 1, []])
  })
})

contract('a kicked user', ['kick'], (createApp) => {
  it('is refused with TOKEN_INVALID, without a refresh', async () => {
    const app = await createApp()
    app.server.kick()
    expect((await app.request()).error.code).toBe('TOKEN_INVALID')
    expect([app.status(), app.server.refreshes]).toEqual(['signedOut', 0])
  })
})
