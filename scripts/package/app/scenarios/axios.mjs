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

    const error = await client.get('/broken').catch((error) => error)
    assert.deepEqual([axios.isAxiosError(error), error.response.status], [true, 500])
    assert.doesNotMatch(inspect(error, { depth: Infinity }) + JSON.stringify(error), /token-\d/)
    await assert.rejects(client.get('/kicked', { responseType: 'arraybuffer' }), { code: 'TOKEN_INVALID' })
  })

  await attached(async ({ session, client, log }) => {
    await assert.rejects(client.get('/orders', { headers: { authentication: 'own' } }), { isAxiosError: true })
    await assert.rejects(client.get('/orders', { authMode: 'none' }), { isAxiosError: true })
    assert.deepEqual(log, ['/api/orders own', '/api/orders undefined'])

    const controller = new AbortController()
    session.on('queued', () => controller.abort())
    await assert.rejects(client.get('/orders', { signal: controller.signal }), (error) => axios.isCancel(error))
  })
}
