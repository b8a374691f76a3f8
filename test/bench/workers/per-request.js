// The time of a request with a valid token. Batches alternate with the bare client, so that both meet the same load.
import assert from 'node:assert/strict'
import { medians } from '../statistics.js'
import { createClient } from './clients.js'
import { cpuMs } from './meters.js'
import { createStubApi, installStorage } from './stub-api.js'

const [BATCH, WARM_UP_PAIRS, PAIRS] = [250, 20, 40]
const { name, hasInterceptor } = JSON.parse(process.argv[2])

const storage = installStorage()
const api = createStubApi({ isOpen: name === 'axios' })
const client = await createClient(name, api, { hasInterceptor })
const bare = await createClient(name.endsWith('fetch') ? 'fetch' : 'axios', createStubApi({ isOpen: true }), {
  hasInterceptor,
})

async function microsPerRequest({ get }) {
  const start = cpuMs()
  for (let id = 0; id < BATCH; id++) await get(`/orders/${id}`)
  return ((cpuMs() - start) * 1000) / BATCH
}

const samples = []
storage.reads = 0
for (let pair = 0; pair < WARM_UP_PAIRS + PAIRS; pair++) {
  const times = new Map()
  for (const side of pair % 2 ? [bare, client] : [client, bare]) times.set(side, await microsPerRequest(side))
  samples.push({ micros: times.get(client), ratio: times.get(client) / times.get(bare) })
}

assert.deepEqual([api.served, api.refreshes], [samples.length * BATCH, 0])
console.log(JSON.stringify({ ...medians(samples.slice(WARM_UP_PAIRS)), reads: storage.reads / api.served }))
