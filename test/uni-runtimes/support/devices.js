import { TAB_PAGES } from '../../support/uni-host.js'
import { nativeGlobals } from '../../support/uni-native.js'
import { createRealm } from '../../support/uni-realm.js'
import { createAppRealm } from './app-service.js'
import { loadRuntime } from './runtimes.js'

const PAGES = ['/pages/news', '/pages/order', '/pages/login', '/pages/admin', '/pages/forbidden', ...TAB_PAGES]

/** uni-app's API layer for a mini-program. The pages are the host's own. */
function miniProgram(runtime, host, globals) {
  const kind = runtime.split(' ')[0]
  const realm = createRealm({
    ...nativeGlobals(kind, host),
    ...globals,
    getApp() {},
    getCurrentPages: host.getCurrentPages,
    App() {},
    Page() {},
    Component() {},
  })
  realm.uni = loadRuntime(runtime, realm).uni
  return {
    realm,
    start(onLaunch) {
      queueMicrotask(() => host.open(host.launchUrl))
      onLaunch()
      host.show(host.launchUrl)
    },
    show: () => host.show(),
    queryOf: (page) => page.options,
  }
}

function appConfig() {
  const routeOf = (path, index) => ({
    path,
    meta: { route: path.slice(1), isEntry: !index, isTabBar: TAB_PAGES.includes(path), navigationBar: {} },
  })
  const tabBar = { list: TAB_PAGES.map((path) => ({ pagePath: path.slice(1) })) }
  const window = { globalStyle: { navigationBar: {} }, splashscreen: {}, styles: [], locales: {}, tabBar }
  return { __uniRoutes: PAGES.map(routeOf), __uniConfig: { entryPagePath: 'pages/news', ...window } }
}

/** uni-app's whole App service, with Vue pages that draw nothing. Each has data named as uni's own fields are. */
function app(host, globals) {
  const { realm, native } = createAppRealm(host, appConfig(), globals)
  for (const path of PAGES) {
    realm.__definePage(path.slice(1), {
      data: () => ({ options: ['red', 'green'], query: undefined }),
      onLoad(query) {
        this.query = query
      },
      render: () => null,
    })
  }
  return {
    realm,
    oauthCalls: native.oauthCalls,
    start: (onLaunch) => realm.Vue.createVueApp({ mpType: 'app', onLaunch, render() {} }).mount(),
    show: () => native.emit('resume'),
    queryOf: (page) => page.query,
  }
}

/** A realm with a real `uni` in it. `start(onLaunch)` launches the app at `host.launchUrl`. */
export const createDevice = (runtime, host, globals) =>
  runtime === 'App' ? app(host, globals) : miniProgram(runtime, host, globals)
