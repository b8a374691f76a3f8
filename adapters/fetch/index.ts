import type { AuthMode, Session } from '../../src/index'
import { fieldsOf, isFunction } from '../../src/values'
import { checkSession } from '../check-session'
import { headersToObject, isStream, onSignal } from '../web/request'
import { peek } from '../web/peek'

export type AuthFetch = (input: RequestInfo | URL, init?: RequestInit & { authMode?: AuthMode }) => Promise<Response>

/** A drop-in for `fetch` that goes through the session. `options.fetch` is the one it calls; default: the global one. */
export function createFetch(session: Session, options: { fetch?: typeof fetch } = {}): AuthFetch {
  checkSession(session, 'createFetch')
  return async (input, givenInit) => {
    const { authMode, ...init } = givenInit ?? {}
    // A Request from another realm or a polyfill fails `instanceof`.
    const request = isFunction(fieldsOf(input).clone) ? (input as Request) : undefined
    const url = request?.url ?? String(input)
    const ownHeaders = new Headers(init.headers ?? request?.headers)
    const signal = init.signal === undefined ? request?.signal : init.signal
    const abortError = (): unknown => signal?.reason ?? new DOMException('The request was aborted.', 'AbortError')
    if (signal?.aborted) throw abortError()

    return session.execute({
      url,
      authMode,
      replayable: !isStream(init.body),
      hasHeader: (name) => ownHeaders.has(name),
      onAbort: (cancel) => onSignal(signal, () => cancel(abortError())),
      async send(attempt) {
        const headers = new Headers(ownHeaders)
        for (const [name, value] of Object.entries(attempt.headers)) headers.set(name, value)
        // Any init resets a Request's referrer, and a clone can lose the link to its signal.
        const inherited = request && { referrer: request.referrer, referrerPolicy: request.referrerPolicy }
        const sent: RequestInit = { ...inherited, ...init, headers, signal }
        if (attempt.withCredentials && (init.credentials ?? request?.credentials) !== 'omit') sent.credentials = 'include'
        // Only a reply that is examined can lead to a replay, and sending uses up a Request's body.
        const target = request && attempt.examines(401) && init.body == null ? request.clone() : (request ?? url)
        const response = await (options.fetch ?? fetch)(target, sent)
        return {
          native: response,
          status: response.status,
          headers: () => headersToObject(response.headers),
          body(maxBytes) {
            if (Number(response.headers.get('content-length')) > maxBytes) return undefined
            const { body } = response.clone()
            return body && peek(body, maxBytes)
          },
          discard: () => void response.body?.cancel().catch(() => undefined),
        }
      },
    })
  }
}
