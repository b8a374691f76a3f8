import { describe, expect, it } from 'vitest'
import { openApp, runBlock, startServer, useNetwork } from '../support/manual-app.js'

const PAGE = 'your-server.md'

describe("the manual's changed preset", () => {
  async function signedIn() {
    const server = startServer('dualToken')
    const app = openApp(runBlock(PAGE, 'Change one part of a preset').backend)
    await app.session.signIn(server.login())
    return { server, app }
  }

  it('still refreshes, and logs out on the server', async () => {
    const { server, app } = await signedIn()
    server.expire()
    expect((await app.get()).code).toBe(1)
    await app.session.signOut()
    expect(server.calls('logout')).toMatchObject([{ user: 'admin', outcome: 'ok' }])
  })

  it('knows the added refusal', async () => {
    const { server, app } = await signedIn()
    server.fail('/orders', { status: 200, body: { code: 4010 } })
    await expect(app.get()).rejects.toMatchObject({ code: 'TOKEN_INVALID', reason: 'password' })
  })
})

describe("the manual's backend from nothing", () => {
  const account = { id: 7, name: 'admin' }

  async function signedIn() {
    const server = { renewal: 'r1', calls: [] }
    useNetwork(async (input, init) => {
      const request = new Request(input, init)
      const call = `${request.method} ${new URL(request.url).pathname}`
      server.calls.push(call)
      if (call === 'GET /orders')
        return Response.json({}, { status: request.headers.get('x-token') === 'j2' ? 200 : 401 })
      if (server.isDown) return new Response(null, { status: 503, headers: { 'retry-after': '600' } })
      if ((await request.json()).renewal !== server.renewal) return new Response(null, { status: 410 })
      server.renewal = call === 'POST /session/renew' ? 'r2' : undefined
      return Response.json({ jwt: 'j2', renewal: server.renewal, ttl: 900 })
    })
    const app = openApp(runBlock(PAGE, 'Build one from nothing').backend)
    await app.session.signIn({ jwt: 'j1', renewal: 'r1', ttl: 900, account })
    return { server, app }
  }

  it('refreshes, keeps the user, and logs out', async () => {
    const { server, app } = await signedIn()
    await app.get()
    expect(app.session.getState().user).toEqual(account)
    await app.session.signOut()
    expect(server).toEqual({
      renewal: undefined,
      calls: ['GET /orders', 'POST /session/renew', 'GET /orders', 'DELETE /session'],
    })
  })

  it.each([
    [{ renewal: 'another' }, 'AUTH_INVALID', 'signedOut'],
    [{ isDown: true }, 'REFRESH_FAILED', 'signedIn'],
  ])('on a server with %j rejects with %s', async (state, code, status) => {
    const { server, app } = await signedIn()
    Object.assign(server, state)
    expect([await app.get().catch((error) => error.code), app.status()]).toEqual([code, status])
  })
})
