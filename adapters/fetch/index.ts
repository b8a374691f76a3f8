import type { AuthMode, Session } from '../../src/index'
import { fieldsOf, isFunction, type Fields } from '../../src/base/values'
import { checkSession } from '../check-session'
import { cancelStream, peek } from '../web/peek'
import { headersToObject, isStream, onSignal } from '../web/request'

type Init = RequestInit & { authMode?: AuthMode }

export type AuthFetch = (input: string | URL | Request, init?: Init) => Promise<Response>

/** A copy of the caller's options, over those of a Request that the adapter needs or that any options would reset. */
function mergeInit(request: Request | undefined, given: Init | undefined): Init {
  const init: Fields = {}
  if (request)
    for (const name of ['headers', 'signal', 'credentials', 'referrer', 'referrerPolicy'] as const)
      init[name] = request[name]
  // Inherited fields count too, as in `fetch(url, request)`.
  for (const name in given) if (given[name as keyof Init] !== undefined) init[name] = given[name as keyof Init]
  return init
}

/** A drop-in for `fetch` that goes through the session. `options.fetch` is the one it calls; default: the global one. */
export function createFetch(session: Session, options: { fetch?: typeof fetch } = {}): AuthFetch {
  checkSession(session, 'createFetch')
  const original = typeof fetch === 'function' ? fetch : undefined
  // Installed as the global fetch, this function is handed its own attempts, and passes them on.
  const attempts = new WeakSet<object>()

  return async (input, givenInit) => {
    if (original && attempts.has(givenInit as object)) return original(input, givenInit)
    // A Request from another realm or a polyfill fails `instanceof`.
    const request = isFunction(fieldsOf(input).clone) ? (input as Request) : undefined
    const url = request ? request.url : `${input}`
    const init = mergeInit(request, givenInit)
    const { signal, body } = init
    const ownHeaders = new Headers(init.headers)
    const abortError = (): unknown => (signal as AbortSignal).reason || new DOMException('Aborted', 'AbortError')
    if (signal && signal.aborted) throw abortError()

    return session.execute({
      url,
      authMode: init.authMode,
      replayable: !isStream(body),
      hasHeader: (name) => ownHeaders.has(name),
      onAbort: (cancel) => onSignal(signal, () => cancel(abortError())),
      async send(attempt) {
        const headers = new Headers(ownHeaders)
        for (const [name, value] of Object.entries(attempt.headers)) headers.set(name, value)
        const sent = Object.assign({}, init, { headers })
        attempts.add(sent)
        if (attempt.withCredentials && init.credentials !== 'omit') sent.credentials = 'include'
        // Only a reply that is examined can lead to a replay, and sending uses up a Request's body.
        const target = request && attempt.examines(401) && body == null ? request.clone() : request || url
        const response = await (options.fetch || fetch)(target, sent)
        return {
          native: response,
          status: response.status,
          headers: () => headersToObject(response.headers),
          body(maxBytes) {
            if (Number(response.headers.get('content-length')) > maxBytes) return undefined
            const copy = response.clone().body
            return copy && peek(copy, maxBytes)
          },
          discard: () => cancelStream(response.body),
        }
      },
    })
  }
}
