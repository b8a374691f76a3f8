import axios from 'axios'
import { createSession } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { oauth2 } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { CLIENT_ID, startProvider } from '../support/oidc-server.js'

const TRANSPORTS = {
  fetch: (session) => async (url) => (await createFetch(session)(url)).json(),
  axios(session) {
    const client = axios.create({ proxy: false })
    attachAxios(session, client)
    return async (url) => (await client.get(url)).data
  },
}

let server
beforeAll(async () => (server = await startProvider()))
beforeEach(() => void server.resetCounts())
afterAll(() => server.close())

describe.each(Object.keys(TRANSPORTS))('against oidc-provider, over %s', (transport) => {
  async function signIn() {
    const { origin } = server
    const navigate = vi.fn()
    const session = createSession({
      platform: { ...browser(), navigate, currentUrl: () => `${origin}/orders?page=2` },
      apiUrl: origin,
      backend: oauth2({ refreshUrl: '/token', revokeUrl: '/token/revocation', clientId: CLIENT_ID }),
      loginUrl: '/login',
      refreshTimeoutMs: 60_000,
    })
    onTestFinished(() => session.dispose())
    await session.signIn(await server.login('admin'))
    const get = TRANSPORTS[transport](session)
    const burst = async () => {
      const results = await Promise.allSettled(Array.from({ length: 100 }, () => get(`${origin}/me`)))
      return results.map(({ value, reason }) => value?.sub ?? reason.code)
    }
    return { session, navigate, burst }
  }

  it('refreshes once for 100 requests with an expired token, five times in a row, and keeps the grant', async () => {
    const { session, navigate, burst } = await signIn()
    for (let round = 1; round <= 5; round++) {
      const spent = server.latestRefreshToken()
      await server.expire(await session.getToken())
      expect(await burst()).toEqual(Array(100).fill('admin'))
      expect(server.counts).toEqual({ refreshes: round, refusedRefreshes: 0, revokedGrants: 0 })
      expect(server.latestRefreshToken()).not.toBe(spent)
    }
    expect(navigate).not.toHaveBeenCalled()
  }, 120_000)

  it('rejects all 100 after the grant is revoked, with one trip to login', async () => {
    const { session, navigate, burst } = await signIn()
    await server.revoke(server.latestRefreshToken())
    expect(await burst()).toEqual(Array(100).fill('AUTH_INVALID'))
    expect(server.counts).toMatchObject({ refreshes: 0, refusedRefreshes: 1 })
    expect(navigate.mock.calls).toEqual([[`/login?service=${encodeURIComponent(`${server.origin}/orders?page=2`)}`]])
    expect(session.getState().status).toBe('signedOut')
  })

  it('ends the session when somebody else has spent its refresh token, which this server punishes', async () => {
    const { session, navigate, burst } = await signIn()
    expect((await server.spend(server.latestRefreshToken())).status).toBe(200)
    await server.expire(await session.getToken())
    expect(await burst()).toEqual(Array(100).fill('AUTH_INVALID'))
    expect(server.counts).toEqual({ refreshes: 1, refusedRefreshes: 1, revokedGrants: 1 })
    expect(navigate).toHaveBeenCalledOnce()
  })

  it('revokes both tokens on signOut, and does not navigate', async () => {
    const { session, navigate } = await signIn()
    await session.refresh()
    const headers = await session.getHeaders()
    const statusWithOldToken = async () => (await fetch(`${server.origin}/me`, { headers })).status
    expect(await statusWithOldToken()).toBe(200)

    await session.signOut()
    expect(server.counts.revokedGrants).toBe(1)
    expect(await statusWithOldToken()).toBe(401)
    expect(await (await server.spend(server.latestRefreshToken())).json()).toMatchObject({ error: 'invalid_grant' })
    expect(navigate).not.toHaveBeenCalled()
  })
})
