import { getEventListeners } from 'node:events'
import axios from 'axios'
import { describe, expect, it } from 'vitest'
import { expectNoListenerLeft, failureOf } from '../support/loopback-api.js'
import { ADAPTERS, attached } from '../support/axios-attached.js'

const WAYS = {
  signal() {
    const controller = new AbortController()
    const { signal } = controller
    return { config: { signal }, cancel: () => controller.abort(), listeners: () => getEventListeners(signal, 'abort') }
  },
  cancelToken() {
    const { token, cancel } = axios.CancelToken.source()
    return { config: { cancelToken: token }, cancel, listeners: () => token._listeners ?? [] }
  },
}

describe.each(ADAPTERS.flatMap((adapter) => Object.keys(WAYS).map((way) => [way, adapter])))(
  'a %s with the %s adapter',
  (way, adapter) => {
    it('takes its requests out of the queue at once, and disturbs no other', async () => {
      const { api, client } = await attached({ adapter })
      const { config, cancel } = WAYS[way]()
      const release = api.holdRefresh()
      api.expire()
      const cancelled = [1, 2, 3].map(() => failureOf(client.get('/cancelled', config)))
      const other = client.get('/other')
      await api.queued(4)

      cancel()
      expect((await Promise.all(cancelled)).map(axios.isCancel)).toEqual([true, true, true])
      expect(api.session.getRefreshStatus().queueLength).toBe(1)
      const sentBefore = api.seen.length
      release()
      expect((await other).status).toBe(200)
      expect(api.seen.slice(sentBefore).map(({ url }) => url)).toEqual(['/api/other'])
    })

    it('stops a replay on the wire', async () => {
      const { api, client } = await attached({ adapter })
      const { config, cancel } = WAYS[way]()
      api.accept = () => cancel()
      api.expire()
      expect(axios.isCancel(await failureOf(client.get('/orders', config)))).toBe(true)
      await api.seen[1].closed
    })

    it('sends nothing if it is cancelled already', async () => {
      const { api, client } = await attached({ adapter })
      const { config, cancel } = WAYS[way]()
      cancel()
      expect(axios.isCancel(await failureOf(client.get('/orders', config)))).toBe(true)
      expect(api.seen).toEqual([])
    })

    it('keeps no listener after requests that waited, whether they passed or failed', async () => {
      const { api, client } = await attached({ adapter })
      const { config, listeners } = WAYS[way]()
      await expectNoListenerLeft(api, () => client.get('/orders', config), listeners)
    })
  },
)

it("gives a cancel token's own reason to a waiting request", async () => {
  const { api, client } = await attached()
  const { token, cancel } = axios.CancelToken.source()
  api.holdRefresh()
  api.expire()
  const failure = failureOf(client.get('/orders', { cancelToken: token }))
  await api.queued(1)
  cancel('Left the page')
  expect((await failure).message).toBe('Left the page')
})
