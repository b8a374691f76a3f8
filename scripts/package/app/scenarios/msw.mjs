import assert from 'node:assert/strict'

export default async function withMsw(load) {
  const { setupServer } = await load('msw/node')
  const { createSession } = await load('tokenlatch')
  const { dualToken } = await load('tokenlatch/backends')
  const { browser } = await load('tokenlatch/browser')
  const { createFetch } = await load('tokenlatch/fetch')
  const { createMockServer } = await load('tokenlatch/testing')

  const apiUrl = 'http://localhost/api'
  const server = createMockServer({ dialect: 'dualToken', apiUrl })
  const msw = setupServer(...server.handlers)
  msw.listen({ onUnhandledRequest: 'error' })
  const session = createSession({ platform: browser(), apiUrl, backend: dualToken() })
  const send = createFetch(session)
  await session.signIn(server.login())

  server.expire()
  const { data } = await (
    await send(`${apiUrl}/orders`, { method: 'POST', body: new URLSearchParams({ item: 7 }) })
  ).json()
  assert.deepEqual([data.request.body, server.refreshes], [{ item: '7' }, 1])
  server.offline = true
  await assert.rejects(send(`${apiUrl}/orders`), TypeError)
  session.dispose()
  msw.close()
}
