import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { createFetch } from 'tokenlatch/fetch'
import { expect, it } from 'vitest'
import { serve, sessionFor } from '../support/node-clients.js'

const POSTS = {
  fetch: (session, url) => createFetch(session)(`${url}?q=a%26b`, { method: 'POST', body: '{"n":1}' }),
  axios(session, url) {
    const api = axios.create()
    attachAxios(session, api)
    const params = { q: 'a&b' }
    const posting = api.post(url, { n: 1 }, { params })
    // Within the wait for the signature.
    setTimeout(() => Object.assign(params, { q: 'changed' }))
    return posting
  },
}

it.each(Object.keys(POSTS))('signs the URL and the body that %s sends', async (client) => {
  const api = await serve()
  async function signRequest({ method, url, body }) {
    await new Promise((resolve) => setTimeout(resolve, 20))
    return { 'x-signed': `${method} ${url} ${body}` }
  }
  await POSTS[client](await sessionFor(api, { backend: { signRequest } }), `${api.origin}/api/orders`)
  const [{ url, headers }] = api.seen
  expect([url, headers['x-signed']]).toEqual(['/api/orders?q=a%26b', `POST ${api.origin}/api/orders?q=a%26b {"n":1}`])
})
