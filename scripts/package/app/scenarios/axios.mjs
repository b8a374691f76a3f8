import assert from 'node:assert/strict'
import { inspect } from 'node:util'
import { REPLAYED, withApi } from '../with-api.mjs'

export default async function withAxios(load) {
  const loaded = await load('axios')
  const axios = loaded.default ?? loaded
  const { attachAxios } = await load('tokenlatch/axios')
  const attached = (use) =>
    withApi(load, ({ session, apiUrl, log }) => {
      const client = axios.create({ baseURL: apiUrl, proxy: false })
      attachAxios(session, client)
      return use({ session, client, log })
    })

  await attached(async ({ client, log }) => {
    const steps = []
    client.defaults.headers.common.Accept = 'application/x-own'
    client.interceptors.request.use((config) => (steps.push('request'), config))
    client.interceptors.response.use((response) => (steps.push('response'), response))
    assert.deepEqual((await client.post('/orders', { item: 7 })).data, { accept: 'application/x-own' })
    assert.deepEqual([log, steps], [REPLAYED, ['request', 'response']])

    log.length = 0
    await client.get('/away', { validateStatus: () => true })
    assert.deepEqual(log, ['/api/away token-2', '/elsewhere undefined'])

    const error = await client.get('/broken').catch((error) => error)
    assert.deepEqual([error.isAxiosError, error.response.status], [true, 500])
    assert.doesNotMatch(inspect(error, { depth: Infinity }) + JSON.stringify(error), /token-\d/)
    const kicked = await client.get('/kicked', { responseType: 'arraybuffer' }).catch((error) => error)
    assert.deepEqual([kicked.code, kicked.config.url], ['TOKEN_INVALID', '/kicked'])
  })

  await attached(async ({ session, client, log }) => {
    await assert.rejects(client.get('/orders', { headers: { authentication: 'own' } }), { isAxiosError: true })
    await assert.rejects(client.get('/orders', { authMode: 'none' }), { isAxiosError: true })
    assert.deepEqual(log, ['/api/orders own', '/api/orders undefined'])

    const controller = new AbortController()
    session.on('queued', () => controller.abort())
    await assert.rejects(client.get('/orders', { signal: controller.signal }), (error) => axios.isCancel(error))
  })

  await attached(async ({ session, client }) => {
    const { token, cancel } = axios.CancelToken.source()
    session.on('queued', () => cancel())
    await assert.rejects(client.get('/orders', { cancelToken: token }), (error) => axios.isCancel(error))
  })
}
