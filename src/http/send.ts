import { headersFor, locate } from './api-scope'
import { lowerCaseHeaders, parseBody } from './reply'
import type { Send } from '../types/backend'
import type { Core } from '../types/core'
import type { Platform } from '../types/platform'
import { encodeQuery, joinUrl } from '../base/url'
import { merge } from '../base/values'

/** The bare transport that backends and hooks are given. */
export const bareSend =
  (core: Core): Send =>
  async ({ url: given, method, headers, json, form, withCredentials = !!core.backend.cookie }) => {
    const url = joinUrl(core.apiUrl as string, given)
    const body = form ? encodeQuery(form) : (JSON.stringify(json) as string | undefined)
    const type = form ? 'application/x-www-form-urlencoded' : body && 'application/json'
    const reply = await (core.platform as Required<Platform>).send({
      url,
      method: (method || (type ? 'POST' : 'GET')).toUpperCase(),
      headers: lowerCaseHeaders(
        merge<Record<string, unknown>>({ 'content-type': type }, locate(core, url) && headersFor(core), headers),
      ),
      body,
      withCredentials,
    })
    return { status: reply.status, headers: lowerCaseHeaders(reply.headers), body: parseBody(reply.body) }
  }
