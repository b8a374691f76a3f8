import { isAuthError } from 'tokenlatch'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { runRecipe, signedIn } from '../support/run-recipe.js'

describe('the server-sent events recipe', () => {
  async function setUp(reply) {
    const app = await signedIn({ routes: { '/events': { reply } } })
    // The library reconnects when the test says so.
    const timers = new Set()
    const setTimeout = (callback) => timers.add(callback) && callback
    vi.stubGlobal('window', { setTimeout, clearTimeout: (callback) => timers.delete(callback) })
    vi.stubGlobal('document', new EventTarget())
    vi.stubGlobal('location', new URL(app.apiUrl))
    vi.stubGlobal('self', location)
    onTestFinished(() => {
      app.session.dispose()
      vi.unstubAllGlobals()
    })
    const { readEvents } = await runRecipe('Server-sent events', { session: app.session })
    const received = []
    const options = { method: 'POST', body: 'prompt', onmessage: ({ data }) => data && received.push(data) }
    const read = () =>
      readEvents(`${app.apiUrl}/events`, options).then(
        () => 'ended',
        (error) => (isAuthError(error) ? error.code : error.name),
      )
    return { ...app, received, read, timers }
  }

  const oneEvent = ({ user }) => new Response(`data: ${user}\n\n`, { headers: { 'content-type': 'text/event-stream' } })

  async function openStream() {
    const { readable, writable } = new TransformStream()
    const reply = () =>
      new Response(readable.pipeThrough(new TextEncoderStream()), { headers: { 'content-type': 'text/event-stream' } })
    const app = await setUp(reply)
    const { received } = app
    app.mock.expire()
    const reading = app.read()
    const writer = writable.getWriter()
    await writer.write(': hello\n\ndata: one\n\ndata: tw')
    await expect.poll(() => received, { timeout: 10_000 }).toEqual(['one'])
    return { ...app, received, reading, writer }
  }

  it('refreshes, then delivers each event as it comes', async () => {
    const { mock, received, reading, writer } = await openStream()
    await writer.write('o\r\ndata:lines\r\n\r\n')
    await writer.close()
    expect([await reading, received, mock.refreshes]).toEqual(['ended', ['one', 'two\nlines'], 1])
  })

  it('stops when another user signs in', async () => {
    const { mock, session, reading } = await openStream()
    await session.signIn(mock.login('viewer'))
    expect(await reading).toBe('AbortError')
  })

  it("does not send a kicked user's prompt as the next user", async () => {
    const { mock, session, calls, read, timers } = await setUp(oneEvent)
    mock.kick()
    expect(await read()).toBe('AbortError')
    await session.signIn(mock.login('viewer'))
    expect([timers.size, calls('/events').map(({ outcome }) => outcome)]).toEqual([0, ['kicked']])
  })

  it("does not reconnect a guest's request as a user", async () => {
    const { mock, session, calls, read, timers } = await setUp(oneEvent)
    await session.signOut()
    mock.fail('/events', { status: 502 })
    const reading = read()
    await expect.poll(() => timers.size, { timeout: 10_000 }).toBe(1)
    await session.signIn(mock.login('viewer'))
    timers.forEach((reconnect) => reconnect())
    expect([await reading, calls('/events').length]).toEqual(['SESSION_CHANGED', 1])
  })

  it('reconnects after an outage of the refresh, and signs nobody out', async () => {
    const { mock, session, received, read, timers } = await setUp(oneEvent)
    mock.expire()
    mock.fail('refresh', { status: 503 }, Infinity)
    const reading = read()
    await expect.poll(() => timers.size, { timeout: 10_000 }).toBe(1)
    mock.fail('refresh', { status: 503 }, 0)
    vi.setSystemTime(Date.now() + 60_000)
    onTestFinished(() => vi.useRealTimers())
    timers.forEach((reconnect) => reconnect())
    expect([await reading, received, session.getState().status]).toEqual(['ended', ['admin'], 'signedIn'])
  })

  it('stops at sign-out', async () => {
    const { session, reading } = await openStream()
    await session.signOut()
    expect(await reading).toBe('AbortError')
  })
})
