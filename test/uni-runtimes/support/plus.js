/** Answers any member and any call that `known` lacks. The runtime touches much that has no bearing on a session. */
function lenient(known = {}) {
  return new Proxy(function () {}, {
    get(_, name) {
      if (name in known) return known[name]
      if (name === Symbol.toPrimitive) return () => ''
      return typeof name === 'symbol' || name === 'then' || name === 'toJSON' ? undefined : lenient()
    },
    set: (_, name, value) => Reflect.set(known, name, value),
    apply: () => lenient(),
    construct: () => lenient(),
  })
}

function createWebviews(onCreate) {
  const webviews = new Map()
  function add(id) {
    const show = (_type, _duration, done) => done?.()
    // The runtime keeps its own notes on a webview, and these must start out unset.
    const notes = { loaded: undefined, nvue: undefined, __uniapp_route: undefined, __preload__: undefined }
    webviews.set(id, lenient({ id, show, getStyle: () => ({}), ...notes }))
    return webviews.get(id)
  }
  add('1')
  return lenient({
    create(_url, id) {
      onCreate(id)
      return add(id)
    },
    getLaunchWebview: () => webviews.get('1'),
    currentWebview: () => webviews.get('1'),
    getWebviewById: (id) => webviews.get(id),
  })
}

/** A download or an upload. `start(options)` makes the host's call. */
function createTransfer(url, onDone, start) {
  const options = { url, header: {}, formData: {} }
  let task
  const transfer = {
    addEventListener() {},
    setRequestHeader: (name, value) => Object.assign(options.header, { [name]: value }),
    addData: (name, value) => Object.assign(options.formData, { [name]: value }),
    addFile: (filePath, { key }) => Object.assign(options, { filePath, name: key }),
    abort: () => task.abort(),
    start() {
      const complete = ({ statusCode, tempFilePath, data }) =>
        onDone({ filename: tempFilePath, responseText: data }, statusCode)
      task = start({ ...options, complete })
    },
  }
  return transfer
}

function createIo(files) {
  class FileReader {
    readAsText({ path }) {
      queueMicrotask(() => this.onloadend({ target: { result: files.get(path) } }))
    }
  }
  function resolveLocalFileSystemURL(path, success, fail) {
    if (!files.has(path)) return fail?.({ code: 1 })
    success({ file: (done) => done({ path, size: Buffer.byteLength(files.get(path)) }) })
  }
  return lenient({ FileReader, resolveLocalFileSystemURL, convertLocalFileSystemURL: (path) => path })
}

/**
 * Stand-ins for the native side of an App build, over the network, storage and files of a host from `createHost`.
 * `emit` raises one of the device's events, and `oauthCalls` lists the times that WeChat would have opened.
 */
export function createNativeSide(host, { onWebviewCreated }) {
  const listeners = []
  const oauthCalls = []
  const weixin = {
    id: 'weixin',
    logout: (done) => done(),
    login: () => oauthCalls.push('login'),
    authorize: () => oauthCalls.push('authorize'),
  }
  const plus = lenient({
    os: { name: 'Android', language: 'en' },
    runtime: lenient({ arguments: '' }),
    webview: createWebviews(onWebviewCreated),
    globalEvent: { addEventListener: (name, listener) => listeners.push([name, listener]), removeEventListener() {} },
    storage: {
      getItem: (key) => host.uni.getStorageSync(key) || null,
      setItem: (key, value) => host.uni.setStorageSync(key, value),
      removeItem: (key) => host.uni.removeStorageSync(key),
    },
    nativeUI: lenient({
      confirm: (_, done) => host.uni.showModal({ success: ({ confirm }) => done({ index: confirm ? 1 : 0 }) }),
    }),
    io: createIo(host.files),
    oauth: { getServices: (done) => done([weixin]) },
    downloader: { createDownload: (url, _, onDone) => createTransfer(url, onDone, host.uni.downloadFile) },
    uploader: { createUpload: (url, _, onDone) => createTransfer(url, onDone, host.uni.uploadFile) },
  })

  function fetch({ url, method, headers, body }, callback) {
    const complete = ({ statusCode = -1, header, data }) =>
      callback({ ok: statusCode < 300, status: statusCode, headers: header, data })
    host.uni.request({ url, method, header: headers, data: body, dataType: 'text', complete })
  }
  function getRedirectInfo() {
    const [path, query] = host.launchUrl?.slice(1).split('?') ?? []
    return { path, query }
  }
  const modules = { stream: { fetch }, plus: lenient({ getRedirectInfo, getLanguage: () => 'en' }) }
  const weex = lenient({ requireModule: (name) => modules[name] ?? lenient() })

  const emit = (wanted) => listeners.forEach(([name, listener]) => name === wanted && listener({}))
  return { plus, weex, emit, oauthCalls }
}
