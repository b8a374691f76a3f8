import assert from 'node:assert/strict'
import { withApi } from '../with-api.mjs'

export default async function withFrameworks(load) {
  const [vue, vueServer, forVue] = [await load('vue'), await load('vue/server-renderer'), await load('tokenlatch/vue')]
  const [react, reactServer, forReact] = [
    await load('react'),
    await load('react-dom/server'),
    await load('tokenlatch/react'),
  ]

  await withApi(load, async ({ session }) => {
    const app = vue.createSSRApp({
      setup: () => ({ auth: forVue.useAuth() }),
      render: ({ auth }) => auth.session.apiUrl,
    })
    assert.equal(await vueServer.renderToString(app.use(forVue.createAuth(session))), session.apiUrl)

    const ApiUrl = () => forReact.useAuth().session.apiUrl
    const tree = react.createElement(forReact.AuthProvider, { session }, react.createElement(ApiUrl))
    assert.equal(reactServer.renderToString(tree), session.apiUrl)
  })
}
