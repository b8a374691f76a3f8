import { runInContext } from 'node:vm'
import { createRealm } from '../../support/uni-realm.js'
import { createNativeSide } from './plus.js'
import { loadRuntime } from './runtimes.js'

/** How long the stand-in's webviews take to load. A navigation waits for the next one. */
const WEBVIEW_MS = 200

/**
 * A realm that holds uni-app's App service runtime, ready for what `app-service.js` does: `__definePage` for each page,
 * then `Vue.createVueApp(App).mount()`. `config` has `__uniConfig` and `__uniRoutes`.
 */
export function createAppRealm(host, config, globals = {}) {
  const reportReady = (id) =>
    setTimeout(() => realm.UniServiceJSBridge.subscribeHandler('onWebviewReady', {}, id), WEBVIEW_MS)
  const native = createNativeSide(host, { onWebviewCreated: reportReady })
  const { plus, weex } = native
  const realm = createRealm({ plus, weex, setInterval, clearInterval, ...config, ...globals })
  runInContext('var global = this', realm)

  const { service, initApp, Vue } = loadRuntime('App', realm)
  // What uni-app's native framework does around Vue.
  function createVueApp(component) {
    const app = Vue.createApp(component)
    const { mount } = app
    initApp(app)
    app.mount = () => {
      service.__registerApp(mount('#app'))
      reportReady('1')
    }
    return app
  }
  Object.assign(realm, service, { Vue: { ...Vue, createVueApp } })
  return { realm, native }
}
