import ky from 'ky'
import { ofetch } from 'ofetch'
import createOpenApiClient from 'openapi-fetch'
import { createFetch } from 'tokenlatch/fetch'
import { describe, expect, it } from 'vitest'
import { loopbackApi, SECRET } from '../support/loopback-api.js'

/** Each takes the wrapped fetch and the API's URL, and gives `put(options)`, which gives the reply's status. */
const CLIENTS = {
  'a Request': (fetch, url) => async (options) =>
    (await fetch(Object.assign(new Request(`${url}/orders`, { method: 'PUT', body: '{"item":7}' }), options))).status,
  'openapi-fetch': (fetch, baseUrl) => async (options) =>
    (await createOpenApiClient({ baseUrl, fetch }).PUT('/orders', { body: { item: 7 }, ...options })).response.status,
  ky: (fetch, url) => async (options) =>
    (await ky.put(`${url}/orders`, { fetch, json: { item: 7 }, retry: 0, throwHttpErrors: false, ...options })).status,
  ofetch: (fetch, baseURL) => async (options) => {
    const client = ofetch.create({ baseURL, ignoreResponseError: true }, { fetch })
    return (await client.raw('/orders', { method: 'PUT', body: { item: 7 }, ...options })).status
  },
}

describe.each(Object.keys(CLIENTS))('options given by way of %s', (name) => {
  async function setUp() {
    const api = await loopbackApi()
    return { api, put: CLIENTS[name](createFetch(api.session), api.url) }
  }

  it.each([
    [undefined, 200, ['1', '2']],
    ['attach', 401, ['1']],
    ['none', 401, [undefined]],
  ])('authMode %s gives %i on an expired token', async (authMode, status, tokens) => {
    const { api, put } = await setUp()
    api.expire()
    expect([await put({ authMode }), api.tokens()]).toEqual([status, tokens])
    expect(`${api.seen.at(-1).body}`).toBe('{"item":7}')
  })

  it("authMode 'optional' keeps a guest from the login page", async () => {
    const { api, put } = await setUp()
    await api.session.signOut()
    expect(await put({ authMode: 'optional' })).toBe(401)
    expect(api.onLoginRequired).not.toHaveBeenCalled()
  })

  it('an unknown authMode is named', async () => {
    const { put } = await setUp()
    await expect(put({ authMode: 'sometimes' })).rejects.toThrow(/authMode must be one of/)
  })
})

it.each(['a Request', 'openapi-fetch'])('keeps a retry with its user by the authOwner of %s', async (name) => {
  const api = await loopbackApi()
  const [put, authOwner] = [CLIENTS[name](createFetch(api.session), api.url), {}]
  await put({ authOwner })
  await api.session.signIn({ accessToken: `${SECRET}-other` })
  await expect(put({ authOwner })).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
})

it("puts the options' authMode before the Request's", async () => {
  const api = await loopbackApi()
  const request = Object.assign(new Request(`${api.url}/orders`), { authMode: 'none' })
  await createFetch(api.session)(request, { authMode: 'required' })
  await createFetch(api.session)(request, { authMode: undefined })
  expect(api.tokens()).toEqual(['1', undefined])
})
