import { misuse } from '../../src/base/errors'
import type { Attempt, AuthMode, Exchange, Outcome } from '../../src/index'
import { lowerCaseHeaders } from '../../src/http/reply'
import { joinUrl } from '../../src/base/url'
import { isString, type Fields } from '../../src/base/values'
import { hasStatus, statusOf, type HostApi, type HostCall, type HostResult, type HostTask } from './host'
import { relayEvents, type Emit, type Relay } from './relay'

export interface CallOptions {
  url?: string
  method?: string
  header?: Fields
  authMode?: AuthMode
  withCredentials?: boolean
}

export interface UniExchange extends Exchange<HostResult> {
  abort(error: HostResult): void
  /** Passes on the last attempt's events, and tells whether the host gave its reply to `success`. */
  accept(): boolean
}

type HostCallback = 'success' | 'fail'

/** One uni call, which may be sent several times. `options` must be this exchange's own copy. */
export function createExchange(
  apiUrl: string,
  api: HostApi,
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
  /** Which of its callbacks the host gave the last attempt's result to. */
  let lastCallback: HostCallback | undefined
  let abortError: HostResult | undefined
  /** Ends the present wait: in the queue, or for the host. */
  let cancel: ((error: unknown) => void) | undefined

  function onAbort(reject: (error: unknown) => void): () => void {
    cancel = reject
    if (abortError) reject(abortError)
    return () => {
      cancel = undefined
    }
  }

  function toOutcome(result: HostResult): Outcome<HostResult> {
    return {
      native: result,
      status: statusOf(result),
      headers: () => result.header ?? {},
      body: () => relay?.body(result),
    }
  }

  function send(attempt: Attempt): Promise<Outcome<HostResult>> {
    return new Promise((resolve, reject) => {
      onAbort(reject)
      if (abortError) return

      function finish(callback: HostCallback, result: HostResult): void {
        relay?.close()
        hostTask = undefined
        lastCallback = callback
        if (callback === 'success' || hasStatus(result)) resolve(toOutcome(result))
        else reject(result)
      }

      const sent = {
        ...options,
        url: attempt.url ?? url,
        header: { ...ownHeader, ...attempt.headers },
        success: (result: HostResult) => finish('success', result),
        fail: (result: HostResult) => finish('fail', result),
        complete: undefined,
      }
      if (attempt.withCredentials) sent.withCredentials ??= true
      hostTask = call(sent)
      relay = relayEvents(hostTask, attempt, api, emit)
    })
  }

  return {
    url,
    method: api === 'uploadFile' ? 'POST' : options.method,
    authMode: options.authMode,
    hasHeader: (name) => name.toLowerCase() in ownHeader,
    onAbort,
    send,
    abort(error) {
      abortError = error
      // First, so that the host's own failure, whose words vary, comes too late.
      cancel?.(error)
      hostTask?.abort()
    },
    accept() {
      relay?.release()
      return lastCallback === 'success'
    },
  }
}
