// The time and memory of requests that start while a refresh is under way, at two sizes.
import assert from 'node:assert/strict'
import { setImmediate } from 'node:timers/promises'
import { createClient } from './clients.js'
import { cpuMs, heapUsed } from './meters.js'
import { createStubApi, installStorage } from './stub-api.js'

const [SMALL, LARGE] = [1000, 10_000]
const { name } = JSON.parse(process.argv[2])

installStorage()
const api = createStubApi()
const client = await createClient(name, api)

async function queueUp(count, { isWeighed = false } = {}) {
  let release
  Object.assign(api, { served: 0, refreshes: 0, gate: new Promise((resolve) => (release = resolve)) })
  await client.expire()
  const first = client.get('/orders/first')
  while (!api.refreshes) await setImmediate()

  const before = isWeighed && (await heapUsed())
  const start = cpuMs()
  const requests = Array.from({ length: count }, (_, id) => client.get(`/orders/${id}`))
  await setImmediate()
  const bytes = isWeighed && (await heapUsed()) - before
  assert.equal(api.served, 0)
  release()
  await Promise.all([first, ...requests])
  const ms = cpuMs() - start
  assert.equal(api.served, count + 1)
  return { ms, bytes, refreshes: api.refreshes }
}

/** Both sizes are timed over the same number of requests, so that each pays for its own garbage. */
async function meanMs(count) {
  const runs = (2 * LARGE) / count
  let total = 0
  for (let run = 0; run < runs; run++) total += (await queueUp(count)).ms
  return total / runs
}

await queueUp(LARGE)
const [smallMs, largeMs] = [await meanMs(SMALL), await meanMs(LARGE)]
const [small, large] = [await queueUp(SMALL, { isWeighed: true }), await queueUp(LARGE, { isWeighed: true })]
assert.ok(small.bytes > 0)
console.log(
  JSON.stringify({
    refreshes: large.refreshes,
    ms: largeMs,
    timeRatio: largeMs / smallMs,
    bytes: large.bytes,
    memoryRatio: large.bytes / small.bytes,
  }),
)
