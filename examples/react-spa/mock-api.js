// The app's API, on tokenlatch's mock server. `POST /api/mock/expire` and `/api/mock/kick` make trouble.
import { text } from 'node:stream/consumers'
import { createMockServer } from 'tokenlatch/testing'

const API_URL = 'http://localhost/api'

export function createApi() {
  const notes = { admin: ['Renew the certificate'], viewer: ['Read the report'] }
  const mock = createMockServer({
    dialect: 'bearer',
    apiUrl: API_URL,
    routes: {
      'GET /me': { reply: ({ user }) => ({ user: { name: user }, roles: [user] }) },
      'GET /notes': { reply: ({ user }) => notes[user] },
      'POST /notes': { reply: ({ user, body }) => ({ count: notes[user].push(body.text) }) },
      'GET /users': { role: 'admin', reply: () => Object.keys(notes) },
      'POST /mock/expire': { access: 'public', reply: () => mock.expire() ?? {} },
      'POST /mock/kick': { access: 'public', reply: () => mock.kick() ?? {} },
    },
  })

  return async (request, response) => {
    const { method, headers, url } = request
    const reply = await mock.fetch(API_URL + url, { method, headers, body: (await text(request)) || undefined })
    const body = await reply.json()
    // Like many servers, this one leaves the user and roles to /me.
    if (url.startsWith('/auth/')) delete body.user
    response.writeHead(reply.status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
  }
}
