import { getEventListeners } from 'node:events'
import { createFetch } from 'tokenlatch/fetch'
import { describe, expect, it } from 'vitest'
import { expectNoListenerLeft, failureOf, loopbackApi } from '../support/loopback-api.js'

describe.each([
  ['in the options', (url, signal) => [url, { signal }]],
  ['on a Request', (url, signal) => [new Request(url, { signal })]],
])('a signal %s', (_, argumentsFor) => {
  async function abortable() {
    const api = await loopbackApi()
    const controller = new AbortController()
    api.expire()
    return {
      api,
      controller,
      failure: () => failureOf(createFetch(api.session)(...argumentsFor(api.url, controller.signal))),
    }
  }

  it.each([undefined, 'Left the page'])(
    'takes its request out of the queue with the reason %s, and no other',
    async (reason) => {
      const { api, controller, failure } = await abortable()
      const release = api.holdRefresh()
      const [aborted, other] = [failure(), createFetch(api.session)(api.url)]
      await api.queued(2)
      controller.abort(reason)
      expect(await aborted).toBe(controller.signal.reason)
      release()
      expect((await other).status).toBe(200)
      expect(api.tokens().filter((token) => token === '2')).toHaveLength(1)
    },
  )

  it('stops a replay on the wire', async () => {
    const { api, controller, failure } = await abortable()
    api.accept = () => controller.abort()
    expect((await failure()).name).toBe('AbortError')
    await api.seen[1].closed
  })

  it('sends nothing if it is aborted already', async () => {
    const { api, controller, failure } = await abortable()
    controller.abort()
    expect((await failure()).name).toBe('AbortError')
    expect([api.seen, api.events]).toEqual([[], []])
  })
})

it("lets `signal: null` cut a Request's own signal, as fetch does", async () => {
  const api = await loopbackApi()
  const request = new Request(api.url, { signal: AbortSignal.abort() })
  expect((await createFetch(api.session)(request, { signal: null })).status).toBe(200)
})

it('gives an AbortError on hosts whose signals have no reason', async () => {
  const api = await loopbackApi()
  await expect(createFetch(api.session)(api.url, { signal: { aborted: true } })).rejects.toMatchObject({
    name: 'AbortError',
  })
})

it('leaves no listener on a shared signal, whether the requests passed or failed', async () => {
  const api = await loopbackApi()
  const { signal } = new AbortController()
  // Node's own fetch keeps its listeners until it is garbage-collected, so it is not given the signal.
  const send = createFetch(api.session, { fetch: (url, { headers }) => fetch(url, { headers }) })
  await expectNoListenerLeft(
    api,
    () => send(api.url, { signal }),
    () => getEventListeners(signal, 'abort'),
  )
})
