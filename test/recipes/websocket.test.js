import { once } from 'node:events'
import { describe, expect, it, onTestFinished } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { runRecipe, signedIn } from '../support/run-recipe.js'

describe('the WebSocket recipe', () => {
  /** The socket server asks the mock's `/check` route about each token. */
  async function setUp() {
    const app = await signedIn()
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 })
    await once(server, 'listening')
    onTestFinished(() => {
      server.clients.forEach((socket) => socket.terminate())
      server.close()
    })
    server.on('connection', (socket) =>
      socket.once('message', async (text) => {
        const { ok } = await app.mock.fetch(`${app.apiUrl}/check`, {
          headers: { authentication: JSON.parse(text).token },
        })
        if (ok) socket.send('welcome')
        else socket.close(4401)
      }),
    )
    const { listen, listenAsEachUser } = await runRecipe('WebSocket', { session: app.session, WebSocket })
    const received = []
    const listenWith = (start) => () => start(`ws://127.0.0.1:${server.address().port}`, (data) => received.push(data))
    return {
      ...app,
      server,
      listen: listenWith(listen),
      listenAsEachUser: listenWith(listenAsEachUser),
      welcomes: (count) => expect.poll(() => received.length, { timeout: 10_000 }).toBe(count),
    }
  }

  it('reconnects with a new token each time one runs out, and closes at sign-out', async () => {
    const { mock, session, server, listen, welcomes } = await setUp()
    mock.expire()
    const listening = Promise.all([listen(), listen()])
    for (const round of [1, 2]) {
      await welcomes(2 * round)
      expect(mock.refreshes).toBe(round)
      mock.expire()
      server.clients.forEach((socket) => socket.close(4401))
    }
    await welcomes(6)
    await session.signOut()
    await listening
    expect(mock.refreshes).toBe(3)
  })

  it("closes one user's socket when the next signs in over them, and opens that one's", async () => {
    const { mock, session, server, listenAsEachUser, welcomes } = await setUp()
    listenAsEachUser()
    await welcomes(1)
    const [first] = server.clients
    await Promise.all([once(first, 'close'), session.signIn(mock.login('viewer'))])
    await welcomes(2)
    expect(server.clients.size).toBe(1)
  })

  it('gives up when a fresh token is refused too', async () => {
    const { mock, listen } = await setUp()
    mock.fail('/check', { status: 401 }, Infinity)
    await expect(listen()).rejects.toThrow('even a fresh token')
    expect(mock.refreshes).toBe(1)
  })
})
