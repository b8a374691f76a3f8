import { describe, expect, it } from 'vitest'
import { runRecipe, signedIn } from '../support/run-recipe.js'

describe('the server-sent events recipe', () => {
  async function openStream() {
    const { readable, writable } = new TransformStream()
    const reply = () =>
      new Response(readable.pipeThrough(new TextEncoderStream()), { headers: { 'content-type': 'text/event-stream' } })
    const app = await signedIn({ routes: { '/events': { reply } } })
    const { readEvents } = await runRecipe('Server-sent events', { session: app.session })
    const received = []
    app.mock.expire()
    const reading = readEvents(`${app.apiUrl}/events`, (data) => received.push(data)).then(
      () => 'ended',
      (error) => error.name,
    )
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

  it('stops at sign-out', async () => {
    const { session, reading } = await openStream()
    await session.signOut()
    expect(await reading).toBe('AbortError')
  })
})
