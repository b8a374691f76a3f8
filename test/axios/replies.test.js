import { randomBytes } from 'node:crypto'
import { buffer } from 'node:stream/consumers'
import { gzipSync } from 'node:zlib'
import axios from 'axios'
import { describe, expect, it } from 'vitest'
import { failureOf, JSON_TYPE } from '../support/loopback-api.js'
import { ADAPTERS, attached, stubAdapter } from '../support/axios-attached.js'

const EXPIRED = '{"code":401,"error":"ACCESS_TOKEN_EXPIRED"}'
const KINDS = [
  ...['json', 'text', 'arraybuffer', 'stream'].map((responseType) => ({ adapter: 'http', responseType })),
  ...['json', 'text', 'arraybuffer', 'stream', 'blob'].map((responseType) => ({ adapter: 'fetch', responseType })),
].filter(({ adapter }) => ADAPTERS.includes(adapter))

async function textOf(data) {
  if (data.constructor === Object) return JSON.stringify(data)
  return data.pipe ? `${await buffer(data)}` : new Response(data).text()
}

describe.each(KINDS)('$responseType from the $adapter adapter', (kind) => {
  it.each([
    ['JSON', JSON_TYPE, EXPIRED],
    ['plain text', { 'content-type': 'text/plain' }, EXPIRED],
    ['no content type', {}, EXPIRED],
    ['gzip', { ...JSON_TYPE, 'content-encoding': 'gzip' }, gzipSync(EXPIRED)],
  ])('finds a refusal inside HTTP 200, as %s, and gives the replay whole', async (_, headers, body) => {
    const { api, client } = await attached(kind, { envelope: true })
    api.refuse = (response) => response.writeHead(200, headers).end(body)
    api.expire()
    expect(await textOf((await client.get('/report')).data)).toBe('{"ok":true}')
    expect(api.tokens()).toEqual(['1', '2'])
  })

  it('reads the name in a 401, and leaves that body on the AuthError', async () => {
    const { api, client } = await attached(kind)
    api.accept = (response) => response.writeHead(401, JSON_TYPE).end('{"error":"TOKEN_INVALID"}')
    const error = await failureOf(client.get('/report'))
    expect([error.code, api.refreshes]).toEqual(['TOKEN_INVALID', 0])
    expect(await textOf(error.response.data)).toBe('{"error":"TOKEN_INVALID"}')
  })

  it('does not look into a body over 16 KiB, and leaves it whole', async () => {
    const { api, client } = await attached(kind, { envelope: true })
    const body = JSON.stringify({ code: 401, rows: 'x'.repeat(300_000) })
    api.accept = (response) => response.writeHead(200, JSON_TYPE).end(body)
    expect((await textOf((await client.get('/report')).data)) === body).toBe(true)
    expect(api.refreshes).toBe(0)
  })

  it.each([403, 404, 500])('leaves a %i an ordinary AxiosError', async (status) => {
    const { api, client } = await attached(kind)
    api.accept = (response) => response.writeHead(status, JSON_TYPE).end('{"why":"no"}')
    api.expire()
    const error = await failureOf(client.get('/report'))
    expect([axios.isAxiosError(error), error.response.status]).toEqual([true, status])
    expect(await textOf(error.response.data)).toBe('{"why":"no"}')
  })
})

describe.each(ADAPTERS)('the %s adapter', (adapter) => {
  it.each([() => true, null])('replays under a validateStatus that accepts everything', async (validateStatus) => {
    const { api, client } = await attached({ adapter, validateStatus })
    api.accept = (response) => response.writeHead(500).end()
    api.expire()
    expect((await client.get('/orders')).status).toBe(500)
    expect(api.tokens()).toEqual(['1', '2'])
  })

  it('still rejects a success that validateStatus refuses', async () => {
    const { client } = await attached({ adapter, validateStatus: (status) => status === 201 })
    await expect(client.get('/orders')).rejects.toMatchObject({ isAxiosError: true, response: { status: 200 } })
  })

  it('leaves a binary download byte for byte', async () => {
    const { api, client } = await attached({ adapter, responseType: 'arraybuffer' }, { envelope: true })
    const bytes = randomBytes(4096)
    api.accept = (response) => response.end(bytes)
    expect(bytes.equals(Buffer.from((await client.get('/file')).data))).toBe(true)
  })
})

it('takes parsed JSON from a custom adapter as it is, whatever its fields are called', async () => {
  const data = { size: 1, byteLength: 1, text: 'a', slice: 1, pipe: 1, tee: 1 }
  const { client } = await attached({ adapter: stubAdapter(data) }, { envelope: true })
  expect((await client.get('/orders')).data).toBe(data)
})
