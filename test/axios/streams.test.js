import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { setImmediate } from 'node:timers/promises'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { failureOf, JSON_TYPE } from '../support/loopback-api.js'
import { ADAPTERS, attached } from '../support/axios-attached.js'

/** With these timers stopped, a test hangs if the adapter waits for a stream that it should not read. */
function stopTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] })
  onTestFinished(() => vi.useRealTimers())
}

describe.each(ADAPTERS)('a stream from the %s adapter', (adapter) => {
  /** The server sends the start of a body, and the rest on `finish`. */
  async function halfSent(headers, backend) {
    const { api, client } = await attached({ adapter, responseType: 'stream' }, backend)
    let open
    api.accept = (response) => (open = response.writeHead(200, headers)).write('start,')
    return { api, client, finish: () => open.end('end') }
  }

  it.each([
    ['an event stream', { 'content-type': 'text/event-stream' }, true],
    ['a binary type', { 'content-type': 'application/zip' }, true],
    ['JSON without an envelope', JSON_TYPE, false],
  ])('is handed over at once for %s', async (_, headers, envelope) => {
    const { client, finish } = await halfSent(headers, { envelope })
    stopTimers()
    const { data } = await client.get('/feed')
    finish()
    expect(await text(data)).toBe('start,end')
  })

  it('is handed over whole after stalling', async () => {
    const { client, finish } = await halfSent(JSON_TYPE, { envelope: true })
    const { data } = await client.get('/feed')
    finish()
    expect(await text(data)).toBe('start,end')
  })

  it('is closed when a replay supersedes it', async () => {
    const { api, client } = await attached({ adapter, responseType: 'stream' })
    api.refuse = (response) => response.writeHead(401, { 'content-type': 'text/event-stream' }).write('never ends')
    api.expire()
    expect(await text((await client.get('/feed')).data)).toBe('{"ok":true}')
    await api.seen[0].closed
  })
})

describe('a Node stream that was looked into', () => {
  const streaming = () => attached({ adapter: 'http', responseType: 'stream' }, { envelope: true })

  it.each([
    ['short', (response) => response.end('{"a":1}'), 7],
    ['long', (response) => response.end('x'.repeat(100_000)), 100_000],
    ['empty', (response) => response.end(), 0],
    ['empty, with a late end', (response) => (response.flushHeaders(), setTimeout(() => response.end(), 20)), 0],
  ])('gives all its events to a caller who listens later: %s', async (_, accept, length) => {
    const { api, client } = await streaming()
    api.accept = accept
    const { data } = await client.get('/file')
    await setImmediate()
    let received = 0
    await once(
      data.on('data', (chunk) => (received += chunk.length)),
      'end',
    )
    expect(received).toBe(length)
    expect(data.statusCode).toBe(200)
  })

  it('rejects the request if it breaks before the caller has it', async () => {
    const { api, client } = await streaming()
    api.accept = (response) => response.write('{', () => response.socket.end())
    expect((await failureOf(client.get('/file'))).code).toBe('ECONNRESET')
  })

  it('survives spreading the reply', async () => {
    const { client } = await streaming()
    expect(await text({ ...(await client.get('/file')) }.data)).toBe('{"ok":true}')
  })
})
