import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { runInContext } from 'node:vm'
import { createHost } from './uni-host.js'
import { createRealm } from './uni-realm.js'

const SYSTEM = {
  platform: 'devtools',
  system: 'iOS 17',
  model: 'stand-in',
  brand: 'none',
  language: 'en',
  version: '1',
  SDKVersion: '3.0.0',
}

/** Alipay's own names, which uni-app's runtime has to translate back. */
function asAlipay(uni) {
  const answering = (options, translate) => ({
    ...options,
    success: (result) => options.success?.(translate(result)),
    fail: (result) => options.fail?.({ ...translate(result), error: 19, errorMessage: result.errMsg }),
  })
  const toReply = ({ statusCode, header, data }) => ({ status: statusCode, headers: header, data })
  const { login, ...shared } = uni
  return {
    ...shared,
    canIUse: (name) => name !== 'saveFileToDingTalk',
    getStorageSync: ({ key }) => ({ data: uni.getStorageSync(key) || null }),
    setStorageSync: ({ key, data }) => uni.setStorageSync(key, data),
    removeStorageSync: ({ key }) => uni.removeStorageSync(key),
    request: (options) => uni.request({ ...answering(options, toReply), header: options.headers }),
    uploadFile: (options) => uni.uploadFile({ ...options, name: options.fileName }),
    downloadFile: (options) =>
      uni.downloadFile(answering(options, ({ tempFilePath }) => ({ apFilePath: tempFilePath }))),
    getAuthCode: (options) => login(answering(options, ({ code }) => ({ authCode: code }))),
  }
}

/** Starts a compiled mini-program, uni-app's runtime included, over a stand-in host. Gives the host. */
export function launchMiniProgram(kind, folder, { fetch, storage }) {
  const modules = new Map()
  const pageDefinitions = new Map()
  let app
  let loadingRoute

  function load(file) {
    if (!modules.has(file)) {
      const module = { exports: {} }
      modules.set(file, module)
      const require = (path) => load(join(dirname(file), path.replace(/(\.js)?$/, '.js')))
      const source = `(function (module, exports, require) {${readFileSync(file, 'utf8')}\n})`
      runInContext(source, realm, { filename: file })(module, module.exports, require)
    }
    return modules.get(file).exports
  }

  function makePage(route, options) {
    loadingRoute = route
    load(join(folder, `${route}.js`))
    const definition = pageDefinitions.get(route)
    const page = { ...definition, ...definition.methods, route, options, data: {}, properties: {}, props: {} }
    return Object.assign(page, {
      setData: (_, done) => done?.(),
      triggerEvent() {},
      selectAllComponents: () => [],
      start() {
        definition.lifetimes?.attached.call(page)
        page.onLoad(options)
        page.onShow?.()
      },
    })
  }

  const host = createHost(kind, { fetch, storage, makePage })
  host.files.set('tmp://receipt.png', 'a receipt')
  const chosen = { tempFilePaths: ['tmp://receipt.png'], apFilePaths: ['tmp://receipt.png'], tempFiles: [] }
  const api = {
    ...host.uni,
    getSystemInfoSync: () => ({ ...SYSTEM }),
    chooseImage: ({ success }) => success({ ...chosen }),
  }
  // Looked up at each call, so that a test can replace it.
  api.login = (options) => host.uni.login(options)
  const definePage = (definition) => pageDefinitions.set(loadingRoute, definition)
  const realm = createRealm({
    ...(kind === 'Alipay' ? { my: asAlipay(api) } : { wx: api, global: {} }),
    App: (definition) => (app = definition),
    Page: definePage,
    Component: definePage,
    getApp: () => app,
    getCurrentPages: host.getCurrentPages,
  })

  load(join(folder, 'app.js'))
  app.onLaunch({ path: 'pages/news', query: {} })
  return Object.assign(host, { app })
}
