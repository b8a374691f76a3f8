import assert from 'node:assert/strict'
import { REPLAYED, withApi } from '../with-api.mjs'

export default async function noPeers(load) {
  for (const peer of ['axios', 'msw', 'vue', 'react']) await assert.rejects(load(peer), { code: /MODULE_NOT_FOUND/ })
  for (const name of ['access', 'debug', 'encrypted', 'profile', 'query', 'uni', 'mini'])
    assert.notDeepEqual(Object.keys(await load(`tokenlatch/${name}`)), [])

  const { AuthError } = await load('tokenlatch')
  const { createFetch } = await load('tokenlatch/fetch')
  await withApi(load, async ({ session, apiUrl, log }) => {
    const send = createFetch(session)
    assert.equal((await send(`${apiUrl}/orders`, { method: 'POST', body: '{"item":7}' })).status, 200)
    assert.deepEqual(log, REPLAYED)
    await assert.rejects(send(`${apiUrl}/kicked`), AuthError)
  })
}
