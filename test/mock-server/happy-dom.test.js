// @vitest-environment happy-dom
import { createMockServer } from 'tokenlatch/testing'
import { afterEach, expect, it } from 'vitest'

afterEach(() => localStorage.clear())

it("takes URLs relative to the page, and sends cookies to the page's own origin", async () => {
  const server = createMockServer({ dialect: 'saToken', apiUrl: '/api', cookie: 'session', storage: localStorage })
  await server.fetch('/api/user/doLogin?username=viewer&password=viewer', { method: 'POST' })
  await server.fetch('/api/orders')
  await server.fetch('/api/orders', { credentials: 'omit' })
  expect(server.requests.map(({ user, outcome }) => [user, outcome])).toEqual([
    ['viewer', 'ok'],
    ['viewer', 'ok'],
    [undefined, 'missing'],
  ])
})

it('reads an upload, and honours an abort', async () => {
  const server = createMockServer({ dialect: 'dualToken', apiUrl: '/api' })
  const body = new FormData()
  body.append('file', new File(['hello'], 'note.txt'))
  const gate = server.hold('api')
  const controller = new AbortController()
  const sent = server.fetch(new Request('/api/files', { method: 'POST', body, signal: controller.signal }))
  await gate.arrived
  controller.abort()
  await expect(sent).rejects.toMatchObject({ name: 'AbortError' })
  expect(server.requests[0].body.file).toMatchObject({ name: 'note.txt', text: 'hello' })
})
