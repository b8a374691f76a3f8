import axios from 'axios'
import type { Session } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { createFetch } from 'tokenlatch/fetch'

/** Resolves on any HTTP status. A body is JSON unless it is a form. */
export type Transport = (method: string, path: string, body?: object) => Promise<{ status: number; data: unknown }>

function viaAxios(session: Session): Transport {
  // The mock stands in for fetch, not for XMLHttpRequest.
  const api = axios.create({ baseURL: session.apiUrl, adapter: 'fetch', validateStatus: null })
  attachAxios(session, api)
  return (method, url, data) => api.request({ method, url, data })
}

function viaFetch(session: Session): Transport {
  const api = createFetch(session)
  return async (method, path, body) => {
    const content =
      !body || body instanceof URLSearchParams
        ? { body }
        : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }
    const response = await api(session.apiUrl + path, { method, ...content })
    return { status: response.status, data: await response.json().catch(() => undefined) }
  }
}

export const TRANSPORTS = { axios: viaAxios, fetch: viaFetch }
