import { createHost, HOST_KINDS } from './uni-host.js'
import { loadLibrary } from './uni-library.js'

function parse(data) {
  try {
    return typeof data === 'string' ? JSON.parse(data) : data
  } catch {
    return data
  }
}

const connectWith =
  (lib) =>
  (session) =>
  (url, { method, headers, body, authMode, signal } = {}) =>
    new Promise((resolve, reject) => {
      const complete = (result) =>
        result.statusCode ? resolve({ status: Number(result.statusCode), body: parse(result.data) }) : reject(result)
      const task = lib
        .createUniClient(session)
        .request({ url, method, header: headers, data: body, authMode, complete })
      if (signal?.aborted) task.abort()
      signal?.addEventListener('abort', task.abort)
    })

/** The uni client for the contract suite, with the whole package in a realm that has no web globals. */
export const uniTransports = HOST_KINDS.map((kind) => {
  let lib
  return {
    name: `uni on a host like ${kind}`,
    open() {
      // One realm serves all tests: realms are slow to make and to collect, and the package keeps no state of its own.
      lib ??= loadLibrary(createHost(kind, { fetch: (...args) => fetch(...args) }))
      return {
        lib,
        platform: lib.uniApp(),
        connect: connectWith(lib),
        isAbort: (error) => error.errMsg === 'request:fail abort',
      }
    },
  }
})
