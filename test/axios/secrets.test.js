import { once } from 'node:events'
import { inspect } from 'node:util'
import { describe, expect, it } from 'vitest'
import { failureOf, logged, SECRET } from '../support/loopback-api.js'
import { ADAPTERS, attached } from '../support/axios-attached.js'

const FAILURES = {
  'a server error': { accept: (response) => response.writeHead(500).end('{}') },
  'a server error as a stream': {
    accept: (response) => response.writeHead(500).end('{}'),
    config: { responseType: 'stream' },
  },
  'a refusal that quotes the token': {
    accept: (response) => response.writeHead(401).end(`{"error":"TOKEN_INVALID","msg":"${SECRET}-1"}`),
  },
  'a dropped connection': { accept: (response) => response.destroy() },
  'a body that breaks off': { accept: (response) => response.write('{', () => response.socket.end()) },
  'a timeout': { accept: () => undefined, config: { timeout: 50 } },
  'a body that is too long': { accept: (response) => response.end('x'.repeat(100)), config: { maxContentLength: 10 } },
  'a broken gzip body': {
    accept: (response) => response.writeHead(200, { 'content-encoding': 'gzip' }).end('not gzip'),
  },
  'a loop of redirects': { accept: (response) => response.writeHead(302, { location: '/api/orders' }).end() },
  'JSON that does not parse': {
    accept: (response) => response.end('{'),
    config: { responseType: 'json', transitional: { silentJSONParsing: false } },
  },
}

describe.each(ADAPTERS)('with the %s adapter, no token is in', (adapter) => {
  it.each(Object.keys(FAILURES))('the error for %s', async (name) => {
    const { accept, config } = FAILURES[name]
    const { api, client } = await attached({ adapter })
    api.accept = accept
    expect(logged(await failureOf(client.get('/orders', config)))).not.toContain(SECRET)
  })

  it('the error for an abort on the wire', async () => {
    const { api, client } = await attached({ adapter })
    const controller = new AbortController()
    api.accept = () => controller.abort()
    expect(logged(await failureOf(client.get('/orders', { signal: controller.signal })))).not.toContain(SECRET)
  })

  it('a reply, the config that the caller gave, or the defaults', async () => {
    const { api, client } = await attached({ adapter })
    const config = { headers: { 'x-trace': '7' } }
    let intercepted
    client.interceptors.request.use((own) => (intercepted = own))
    api.expire()
    const response = await client.get('/orders', config)
    expect(logged({ response, intercepted, defaults: client.defaults })).not.toContain(SECRET)
    expect(config).toEqual({ headers: { 'x-trace': '7' } })
  })
})

it('keeps the token out of the error that a Node stream emits on abort', async () => {
  const { api, client } = await attached({ adapter: 'http', responseType: 'stream' })
  const controller = new AbortController()
  api.accept = (response) => response.write('start')
  const emitted = once((await client.get('/feed', { signal: controller.signal })).data, 'error')
  controller.abort()
  const [error] = await emitted
  expect(error.code).toBe('ERR_CANCELED')
  expect(logged(error)).not.toContain(SECRET)
})

it('leaves `request` and `config` on an error for code that asks for them', async () => {
  const { api, client } = await attached({ adapter: 'http' })
  api.accept = (response) => response.writeHead(500).end()
  const error = await failureOf(client.get('/orders', { label: 'mine' }))
  expect(error.config).toMatchObject({ url: '/orders', label: 'mine' })
  expect(error.response.config).toBe(error.config)
  expect(inspect(error.request)).toContain(SECRET)
})
