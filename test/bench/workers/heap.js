// What stays on the heap after 100,000 requests and 1,000 refreshes that share one AbortSignal.
import assert from 'node:assert/strict'
import { setMaxListeners } from 'node:events'
import { createClient } from './clients.js'
import { heapUsed } from './meters.js'
import { createStubApi, installStorage } from './stub-api.js'

const [REQUESTS_PER_EXPIRY, WARM_UP_EXPIRIES, EXPIRIES] = [100, 50, 1000]
const { name } = JSON.parse(process.argv[2])

installStorage()
const api = createStubApi()
const client = await createClient(name, api)
const { signal } = new AbortController()
setMaxListeners(0, signal)

async function work(expiries) {
  Object.assign(api, { served: 0, refreshes: 0 })
  for (let round = 0; round < expiries; round++) {
    await client.expire()
    // No URL comes twice, so that anything kept by URL shows as growth.
    await Promise.all(
      Array.from({ length: REQUESTS_PER_EXPIRY }, (_, id) =>
        client.get(`/orders/${expiries}/${round}/${id}`, { signal }),
      ),
    )
  }
  assert.equal(api.served, expiries * REQUESTS_PER_EXPIRY)
  assert.ok(api.refreshes >= expiries)
  return heapUsed()
}

const before = await work(WARM_UP_EXPIRIES)
console.log(JSON.stringify({ growth: (await work(EXPIRIES)) - before }))
