import axiosRetry from 'axios-retry'
import { attachAxios } from 'tokenlatch/axios'
import { describe, expect, it } from 'vitest'
import { failureOf, logged } from '../support/loopback-api.js'
import { serve, sessionFor, tokensAt } from '../support/node-clients.js'
import { ADAPTERS, createClient } from '../support/axios-attached.js'

const signInAs = (accessToken) => (session) => session.signIn({ accessToken })
const signOut = (session) => session.signOut()

async function setUp({ adapter, ...options } = {}) {
  const api = await serve()
  const session = await sessionFor(api, { token: 'ann', ...options })
  const client = createClient({ baseURL: session.apiUrl, adapter })
  attachAxios(session, client)
  return { api, session, client }
}

describe.each(ADAPTERS)('axios-retry, over the %s adapter', (adapter) => {
  /** The first try fails, and `meanwhile` runs before the second. */
  async function retry(meanwhile, { authMode, ...options } = {}) {
    const { api, session, client } = await setUp({ adapter, ...options })
    api.routes['/api/orders/7'] = () => [api.seen.length === 1 ? 503 : 200]
    axiosRetry(client, { onRetry: () => meanwhile(session) })
    const result = await client.delete('/orders/7', { authMode }).catch((error) => error)
    return [result.code ?? result.status, tokensAt(api)]
  }

  it.each(['required', 'optional', 'attach'])("does not send one user's request as the next (%s)", async (authMode) => {
    expect(await retry(signInAs('bob'), { authMode })).toEqual(['SESSION_CHANGED', ['ann']])
  })

  it("does not send a guest's request as a user", async () => {
    expect(await retry(signInAs('bob'), { token: null })).toEqual(['SESSION_CHANGED', [undefined]])
  })

  it('after a sign-out, sends only an optional request, as a guest', async () => {
    expect(await retry(signOut)).toEqual(['SESSION_CHANGED', ['ann']])
    expect(await retry(signOut, { authMode: 'optional' })).toEqual([200, ['ann', undefined]])
  })

  it('retries for the same sign-in with its new token, and for a guest', async () => {
    const backend = { refresh: async () => ({ accessToken: 'ann-2' }) }
    expect(await retry((session) => session.refresh(), { backend })).toEqual([200, ['ann', 'ann-2']])
    expect(await retry(() => {}, { token: null })).toEqual([200, [undefined, undefined]])
  })
})

describe('the config of a reply or an error', () => {
  it.each([
    ['as it is', (client, config) => client(config)],
    ['spread', (client, config) => client.request({ ...config, timeout: 5000 })],
    ['as options', (client, config) => client.get(config.url, config)],
    ['through JSON', (client, { url, authOwner }) => client(JSON.parse(JSON.stringify({ url, authOwner })))],
  ])('remembers whose it was, sent %s', async (_, resend) => {
    const { api, session, client } = await setUp()
    const { config } = await client.get('/orders')
    await resend(client, config)
    await signInAs('bob')(session)
    for (let tries = 0; tries < 2; tries++) {
      await expect(resend(client, config)).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
    }
    expect(tokensAt(api)).toEqual(['ann', 'ann'])
  })

  it('remembers it from a wait that was aborted, and holds no token', async () => {
    const backend = { refresh: () => new Promise(() => {}) }
    const { session, client } = await setUp({ token: 'the-token', backend })
    session.refresh().catch(() => {})
    const controller = new AbortController()
    const failing = failureOf(client.get('/orders', { signal: controller.signal }))
    controller.abort()
    const { config } = await failing
    await signInAs('bob')(session)
    await expect(client({ ...config, signal: undefined })).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
    expect(logged(config)).not.toContain('the-token')
  })

  it('leads to login if the server has ended its sign-in', async () => {
    const { api, client } = await setUp()
    const { config } = await client.get('/orders')
    api.routes['/api/orders'] = [401]
    await failureOf(client.get('/orders'))
    await expect(client(config)).rejects.toMatchObject({ code: 'AUTH_INVALID' })
  })

  it("is the user's once a guest's request has gone on through reauthenticate", async () => {
    const { api, client } = await setUp({ token: null, reauthenticate: async () => ({ accessToken: 'bob' }) })
    api.routes['/api/orders'] = ({ headers }) => [headers.authorization ? 200 : 401]
    await client((await client.get('/orders')).config)
    expect(tokensAt(api)).toEqual([undefined, 'bob', 'bob'])
  })

  it("goes as the present user without its authOwner, or to another session's API", async () => {
    const [{ api, session, client }, other] = [await setUp(), await setUp({ token: 'eve' })]
    const { config } = await client.get('/orders')
    await signInAs('bob')(session)
    await client({ ...config, authOwner: undefined })
    await other.client({ ...config, baseURL: other.session.apiUrl })
    expect([tokensAt(api), tokensAt(other.api)]).toEqual([['ann', 'bob'], ['eve']])
  })
})

it("leaves a config that the app made free for any user's requests", async () => {
  const { api, session, client } = await setUp()
  const config = Object.freeze({ url: '/orders' })
  await client(config)
  await signInAs('bob')(session)
  await client(config)
  expect(tokensAt(api)).toEqual(['ann', 'bob'])
})
