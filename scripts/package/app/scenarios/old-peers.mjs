import assert from 'node:assert/strict'
import { REPLAYED, withApi } from '../with-api.mjs'

export default async function withOldPeers(load) {
  const loadDefault = (id) => load(id).then((loaded) => loaded.default ?? loaded)
  const [axios, react, reactServer] = await Promise.all(['axios', 'react', 'react-dom/server.js'].map(loadDefault))
  const VueRouter = await loadDefault('vue-router')
  const { attachAxios } = await load('tokenlatch/axios')
  const { createFetch } = await load('tokenlatch/fetch')
  const { AuthProvider, RequireAuth } = await load('tokenlatch/react')
  const { createMockServer } = await load('tokenlatch/testing')
  const { createAuth, guardRoutes, useAuth } = await load('tokenlatch/vue')

  await withApi(load, async ({ session, apiUrl, log }) => {
    await createFetch(session)(`${apiUrl}/orders`, { method: 'POST', body: '{"item":7}' })
    assert.deepEqual(log, REPLAYED)

    assert.throws(() => attachAxios(session, axios.create()), /needs axios 0\.21 or later/)
    assert.throws(() => createAuth(session), /needs Vue 3\.3 or later/)
    assert.throws(useAuth, /needs Vue 3\.3 or later/)
    assert.throws(() => guardRoutes(new VueRouter(), session), /needs vue-router 4/)
    for (const component of [AuthProvider, RequireAuth]) {
      const render = () => reactServer.renderToString(react.createElement(component, { session }))
      assert.throws(render, /needs React 18 or later, and this is 17\./)
    }
    assert.throws(() => createMockServer({ dialect: 'dualToken', apiUrl }), /needs msw 2 or later/)
  })
}
