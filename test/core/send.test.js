import { expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { API, GRANT, open } from '../support/sessions.js'

async function sendWith(request, backend) {
  const send = vi.fn(async () => ({ status: 418, headers: { 'X-Count': 2, 'X-None': null }, body: '{"a":1}' }))
  let reply
  const signOut = async (context) => (reply = await context.send(request))
  const { session } = open({
    platform: fakePlatform({ send }),
    backend: { headers: () => ({ Tenant: '1' }), signOut, ...backend },
  })
  await session.signIn(GRANT)
  await session.signOut()
  return { sent: send.mock.calls[0][0], reply }
}

const FORM = { tenant: '1', 'content-type': 'application/x-www-form-urlencoded' }

it.each([
  [{ url: 'ping' }, { url: `${API}/ping`, method: 'GET', headers: { tenant: '1' } }],
  [
    { url: '/a', json: { b: 1 } },
    { url: `${API}/a`, method: 'POST', body: '{"b":1}', headers: { tenant: '1', 'content-type': 'application/json' } },
  ],
  [
    { url: '/a', form: { 'b c': '1&2', d: '' } },
    { url: `${API}/a`, method: 'POST', body: 'b%20c=1%262&d=', headers: FORM },
  ],
  [
    { url: '/a', form: {} },
    { url: `${API}/a`, method: 'POST', body: '', headers: FORM },
  ],
  [
    { url: '/a', method: 'delete', headers: { TENANT: '2' } },
    { url: `${API}/a`, method: 'DELETE', headers: { tenant: '2' } },
  ],
  [{ url: 'https://sso.test/a' }, { url: 'https://sso.test/a', method: 'GET', headers: {} }],
])('sends %j with no token', async (request, expected) => {
  const headers = { accept: 'application/json', ...expected.headers }
  expect((await sendWith(request)).sent).toEqual({ withCredentials: false, ...expected, headers })
})

it.each([
  [{ headers: { ACCEPT: 'text/plain' } }, {}],
  [{}, { headers: () => ({ Accept: 'text/plain' }) }],
])('leaves Accept as the caller or the backend set it (%#)', async (request, backend) => {
  expect((await sendWith({ url: '/a', ...request }, backend)).sent.headers.accept).toBe('text/plain')
})

it('resolves on any status, with lower-case headers and a parsed body', async () => {
  expect((await sendWith({ url: '/a' })).reply).toEqual({ status: 418, headers: { 'x-count': '2' }, body: { a: 1 } })
})

it('carries credentials for a backend with a cookie', async () => {
  expect((await sendWith({ url: '/a' }, { cookie: 'session' })).sent.withCredentials).toBe(true)
})
