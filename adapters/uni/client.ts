import type { Session } from '../../src/index'
import { isSuccess } from '../../src/http/reply'
import { checkSession } from '../check-session'
import { statusOf, type HostCall, type HostResult, type Uni } from './host'
import { startTask, type TaskOptions } from './task'
import type { UniClient } from './types'

declare const uni: Uni

const SHORT_FORM_TIMEOUT_MS = 10_000

/** uni's `request`, `uploadFile` and `downloadFile`, sent through the session. URLs are relative to its `apiUrl`. */
export function createUniClient(session: Session): UniClient {
  checkSession(session, 'createUniClient', 'transport')

  const wrap =
    (api: string, call: HostCall) =>
    (options: TaskOptions = {}) =>
      options.success || options.fail || options.complete
        ? startTask(session, api, call, options)
        : new Promise<HostResult>((success, fail) =>
            startTask(session, api, call, Object.assign({}, options, { success, fail })),
          )

  const request = wrap('request', (options) => uni.request(options))

  const shortForm = (method: string) => (url: string, data?: unknown, options?: object) =>
    new Promise((resolve, fail) => {
      const success = (result: HostResult): void => (isSuccess(statusOf(result)) ? resolve : fail)(result)
      request(Object.assign({ timeout: SHORT_FORM_TIMEOUT_MS }, options, { url, data, method, success, fail }))
    })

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
