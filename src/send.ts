import type { ApiScope } from './api-scope'
import { misuse } from './errors'
import type { Config } from './options'
import { lowerCaseHeaders, parseBody } from './reply'
import type { Send } from './types/backend'
import { encodeQuery, joinUrl } from './url'

/** The bare transport that backends and hooks are given. */
export function createSend({ platform, backend }: Config, scope: ApiScope): Send {
  return async ({ url: given, method, headers, json, form, withCredentials = !!backend.cookie }) => {
    if (!platform.send) throw misuse('platform.send is missing.')
    const url = joinUrl(scope.apiUrl, given)
    const body = form ? encodeQuery(form) : (JSON.stringify(json) as string | undefined)
    const type = body === undefined ? undefined : form ? 'application/x-www-form-urlencoded' : 'application/json'
    const reply = await platform.send({
      url,
      method: method?.toUpperCase() ?? (type ? 'POST' : 'GET'),
      headers: lowerCaseHeaders({ 'content-type': type, ...(scope.locate(url) && scope.headersFor()), ...headers }),
      body,
      withCredentials,
    })
    return { status: reply.status, headers: lowerCaseHeaders(reply.headers), body: parseBody(reply.body) }
  }
}
