import { misuse } from '../../src/base/errors'
import type { AuthMode, Exchange, Outcome } from '../../src/index'
import { lowerCaseHeaders } from '../../src/http/reply'
import { joinUrl } from '../../src/base/url'
import { isString, type Fields } from '../../src/base/values'
import { hasStatus, statusOf, type HostCall, type HostResult, type HostTask } from './host'
import { relayEvents, type Emit, type Relay } from './relay'

export interface CallOptions {
  url?: string
  header?: Fields
  authMode?: AuthMode
  withCredentials?: boolean
}

export interface UniExchange extends Exchange<HostResult> {
  abort(error: HostResult): void
  /** Passes on the last attempt's events, and tells whether the host gave its reply to `success`. */
  accept(): boolean
}

/** One uni call, which may be sent several times. `options` must be this exchange's own copy. */
export function createExchange(
  apiUrl: string,
  api: string,
  call: HostCall,
  options: CallOptions,
  emit: Emit,
): UniExchange {
  if (!isString(options.url)) throw misuse(`${api} needs a url.`)
  const url = joinUrl(apiUrl, options.url)
  // H5 joins two casings of one name, and sends undefined as text.
  const ownHeader = lowerCaseHeaders(options.header ?? {})
  let hostTask: HostTask | undefined
  let relay: Relay | undefined
  let isOk = false
  let aborted: HostResult | undefined
  /** Ends the present wait: in the queue, or for the host. */
  let cancel: ((error: unknown) => void) | undefined

  function onAbort(reject: (error: unknown) => void): () => void {
    cancel = reject
    if (aborted) reject(aborted)
    return () => (cancel = undefined)
  }

  return {
    url,
    authMode: options.authMode,
    hasHeader: (name) => name.toLowerCase() in ownHeader,
    onAbort,
    send: (attempt) =>
      new Promise<Outcome<HostResult>>((resolve, reject) => {
        onAbort(reject)
        if (aborted) return
        const finish = (isSuccess: boolean) => (native: HostResult) => {
          relay?.close()
          hostTask = undefined
          isOk = isSuccess
          if (!isOk && !hasStatus(native)) reject(native)
          else
            resolve({
              native,
              status: statusOf(native),
              headers: () => native.header ?? {},
              body: () => relay?.body(native),
            })
        }
        const header = Object.assign({}, ownHeader, attempt.headers)
        const sent = Object.assign({}, options, {
          url,
          header,
          success: finish(true),
          fail: finish(false),
          complete: undefined,
        })
        if (attempt.withCredentials) sent.withCredentials ??= true
        hostTask = call(sent)
        relay = relayEvents(hostTask, attempt, api === 'uploadFile', emit)
      }),
    abort(error) {
      aborted = error
      // First, so that the host's own failure, whose words vary, comes too late.
      cancel?.(error)
      hostTask?.abort()
    },
    accept() {
      relay?.release()
      return isOk
    },
  }
}
