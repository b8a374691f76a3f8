import type { Session } from '../../src/index'
import { isSuccess } from '../../src/http/reply'
import { checkSession } from '../check-session'
import { statusOf, type HostApi, type HostCall, type HostResult, type Uni } from './host'
import { startTask, type TaskOptions } from './task'
import type { UniClient } from './types'

declare const uni: Uni

const SHORT_FORM_TIMEOUT_MS = 10_000

/** uni's `request`, `uploadFile` and `downloadFile`, sent through the session. URLs are relative to its `apiUrl`. */
export function createUniClient(session: Session): UniClient {
  checkSession(session, 'createUniClient', 'transport')

  /** As with uni's own calls, a caller who gives a callback gets a task, and any other a promise. */
  function wrap(api: HostApi, call: HostCall): (options?: TaskOptions) => unknown {
    return (options = {}) => {
      if (options.success || options.fail || options.complete) return startTask(session, api, call, options)
      return new Promise<HostResult>((success, fail) => startTask(session, api, call, { ...options, success, fail }))
    }
  }

  const request = wrap('request', (options) => uni.request(options))

  function shortForm(method: string): (url: string, data?: unknown, options?: object) => Promise<HostResult> {
    return (url, data, options) =>
      new Promise((resolve, reject) => {
        function success(result: HostResult): void {
          if (isSuccess(statusOf(result))) resolve(result)
          else reject(result)
        }
        const allOptions = { timeout: SHORT_FORM_TIMEOUT_MS, ...options, url, data, method, success, fail: reject }
        request(allOptions)
      })
  }

  return {
    request,
    uploadFile: wrap('uploadFile', (options) => uni.uploadFile(options)),
    downloadFile: wrap('downloadFile', (options) => uni.downloadFile(options)),
    get: shortForm('GET'),
    post: shortForm('POST'),
    put: shortForm('PUT'),
    delete: shortForm('DELETE'),
  } as UniClient
}
