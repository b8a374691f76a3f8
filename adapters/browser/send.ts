import type { CallContext, PlatformReply, PlatformRequest } from '../../src/types/platform'
import { headersToObject } from '../web/request'
import { fetchWithinOrigin } from './fetch-within-origin'

/** One of the backend's own calls. */
export type Call = PlatformRequest & CallContext

/** Makes it by `fetch`, in a page, a worker or Node. */
export async function send(call: Call, extra?: RequestInit): Promise<PlatformReply> {
  const { url, method, headers, body, withCredentials, refreshToken } = call
  const credentials = withCredentials ? 'include' : 'same-origin'
  // `authMode` is for apps that have made `createFetch` their global fetch.
  const init = { method, headers, body, credentials, authMode: 'none', ...extra } as RequestInit
  const response = await (refreshToken ? fetchWithinOrigin(url, init) : fetch(url, init))
  return { status: response.status, headers: headersToObject(response.headers), body: await response.text() }
}
