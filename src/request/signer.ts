import { AuthError } from '../base/errors'
import type { Timers } from '../base/timers'
import { formatUrl, type Url } from '../base/url'
import type { ApiScope } from '../http/api-scope'
import { lowerCaseHeaders } from '../http/reply'
import { isSameToken } from '../store/record'
import type { Backend } from '../types/backend'
import type { Exchange } from '../types/exchange'
import type { Answer } from './renewal'
import type { TrackedRequest } from './request'

type Described = Pick<Exchange<unknown>, 'method' | 'describe'>

/** The backend's headers that depend on the request: a DPoP proof, or a signature. */
export interface Signer {
  /** Rejects with what the backend throws, or if it takes too long. */
  headersFor(url: Url, request: Described, accessToken: string | undefined): Promise<Record<string, string>>
  /** Shows the backend a reply. True, once for each token, if the server wants the request signed again. */
  wantsResend(request: TrackedRequest, answer: Answer): boolean
}

interface Parts {
  backend: Pick<Backend, 'signRequest' | 'shouldResend'>
  scope: Pick<ApiScope, 'locate'>
  timeoutMs: number
  timers: Timers
}

/** Undefined for a backend that signs nothing, so that its requests wait for nothing. */
export function createSigner({ backend, scope, timeoutMs, timers }: Parts): Signer | undefined {
  const { signRequest, shouldResend } = backend
  if (!signRequest) return undefined

  function tooLateError(): AuthError {
    if (timers.isDisposed()) return new AuthError('SESSION_CHANGED', { reason: 'disposed' })
    return new AuthError('REFRESH_FAILED', { reason: 'timeout', detail: 'backend.signRequest did not settle.' })
  }

  return {
    headersFor: (located, { method = 'GET', describe }, accessToken) =>
      new Promise((resolve, reject) => {
        const { url: whole, body } = describe?.() ?? {}
        const url = formatUrl((whole && scope.locate(whole)) || located).split('#')[0] as string
        const signing = Promise.resolve(signRequest({ url, method: method.toUpperCase(), body, accessToken }))
        const cancelTimer = timers.after(timeoutMs, () => reject(tooLateError()))
        void signing.then((headers) => resolve(headers ?? {}), reject).then(cancelTimer)
      }),

    wantsResend(request, { asked, outcome, provenance }) {
      if (!shouldResend || provenance === 'foreign' || provenance === 'loginPage') return false
      const headers = lowerCaseHeaders(outcome.headers())
      const isAsked = shouldResend({ url: formatUrl(asked), status: outcome.status, headers }) === true
      const { resent, carried } = request
      if (!isAsked || (resent && isSameToken(resent.carried, carried))) return false
      request.resent = { carried }
      request.response = outcome.native
      return true
    },
  }
}
