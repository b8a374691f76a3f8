import { createNetwork } from './uni-network.js'

export const HOST_KINDS = ['WeChat', 'Alipay']

/**
 * A stand-in for a mini-program host: `uni` and `getCurrentPages` for the code under test, and controls for the test.
 * `kind` is 'WeChat' or 'Alipay'. `makePage(route, options)` makes what the page stack holds.
 */
export function createHost(kind, { fetch, storage = new Map(), makePage = (route, options) => ({ route, options }) }) {
  const isAlipay = kind === 'Alipay'
  const files = new Map()
  const hooks = { AppShow: new Set(), NetworkStatusChange: new Set() }
  let pages = []
  let codes = 0

  function open(url, keepsStack) {
    const [, route, query] = /^\/([^?]*)\??(.*)/.exec(url)
    // WeChat hands a page its options as they were written, and Alipay decodes them.
    const pairs = query
      ? query.split('&').map((pair) => pair.split('=').map(isAlipay ? decodeURIComponent : String))
      : []
    if (!keepsStack) pages.forEach((page) => page.onUnload?.())
    const page = makePage(route, Object.fromEntries(pairs))
    pages = keepsStack ? [...pages, page] : [page]
    page.start?.()
  }

  const later = (work) => void Promise.resolve().then(work)
  const navigation =
    (api) =>
    ({ url, success, fail }) => {
      host.navigations.push({ api, url })
      later(() => {
        if (host.isInBackground) return fail?.({ errMsg: `${api}:fail can not invoke ${api} in background` })
        open(url, api === 'navigateTo')
        success?.({ errMsg: `${api}:ok` })
      })
    }

  const uni = {
    ...createNetwork({ isAlipay, fetch, files }),
    getStorageSync: (key) => storage.get(key) ?? '',
    setStorageSync: (key, value) => void storage.set(key, value),
    removeStorageSync: (key) => void storage.delete(key),
    getFileSystemManager: () => ({
      readFile: ({ filePath, success }) => later(() => success({ data: files.get(filePath) })),
    }),
    login: ({ success }) => later(() => success({ errMsg: 'login:ok', code: `${kind}-code-${++codes}` })),
    reLaunch: navigation('reLaunch'),
    navigateTo: navigation('navigateTo'),
  }
  for (const [name, listeners] of Object.entries(hooks)) {
    uni[`on${name}`] = (listener) => void listeners.add(listener)
    uni[`off${name}`] = (listener) => void listeners.delete(listener)
  }

  const host = {
    uni,
    storage,
    files,
    hooks,
    navigations: [],
    isInBackground: false,
    getCurrentPages: () => pages,
    open,
    back: () => pages.pop(),
    show() {
      host.isInBackground = false
      hooks.AppShow.forEach((listener) => listener({}))
    },
  }
  return host
}
