import axios, { type AxiosAdapter, type AxiosHeaders, type AxiosResponse, type InternalAxiosRequestConfig } from 'axios'
import type { Attempt, Exchange, Outcome } from '../../src/index'
import { fieldsOf, isFunction, isObject } from '../../src/values'
import { isStream, onSignal } from '../web/request'
import { readBody } from './body'
import { targetOf } from './target'

type Config = InternalAxiosRequestConfig

function resolveAdapter(adapter: Config['adapter'], config: Config): AxiosAdapter {
  if (typeof adapter === 'function') return adapter
  const getAdapter = axios.getAdapter as ((adapter: unknown, config: Config) => AxiosAdapter) | undefined
  if (getAdapter) return getAdapter(adapter ?? axios.defaults.adapter, config)
  // Before 1.5 axios keeps its adapters to itself. An instance with no defaults adds nothing on the way to them.
  return (sent) => new axios.Axios({}).request({ ...sent, adapter, transformRequest: [], transformResponse: [] })
}

/** Gives a reply or error the caller's config back, and keeps `request`, which holds the raw headers, out of logs. */
function hideToken(result: unknown, config: Config): void {
  if (!isObject(result)) return
  if (result.config) result.config = config
  if (result.request) Object.defineProperty(result, 'request', { value: result.request, enumerable: false })
}

function listenForAbort(config: Config, cancel: (error: unknown) => void): () => void {
  // axios's published types leave out a cancel token's methods.
  const token = config.cancelToken as unknown as Record<'subscribe' | 'unsubscribe', (listener: unknown) => void> | undefined
  const CanceledError = axios.CanceledError as unknown as new (message: undefined, config: Config) => Error
  const stop = onSignal(config.signal as AbortSignal | undefined, () => cancel(new CanceledError(undefined, config)))
  token?.subscribe(cancel)
  return () => {
    stop()
    token?.unsubscribe(cancel)
  }
}

/** One axios request as an Exchange. `settle` turns the session's result back into what the adapter gave. */
export function toExchange(
  config: Config,
  adapter: Config['adapter'],
): { exchange: Exchange<AxiosResponse>; settle(response: AxiosResponse): AxiosResponse } {
  const { url, overrides } = targetOf(config)
  let rejection: unknown

  async function send(attempt: Attempt): Promise<Outcome<AxiosResponse>> {
    const headers = new axios.AxiosHeaders(config.headers as AxiosHeaders).set(attempt.headers, true)
    const sent: Config = { ...config, ...overrides, headers }
    if (attempt.withCredentials) sent.withCredentials ??= true
    let response: AxiosResponse
    rejection = undefined
    try {
      response = await resolveAdapter(adapter, sent)(sent)
    } catch (error) {
      hideToken(error, config)
      if (!fieldsOf(fieldsOf(error).response).status) throw error
      rejection = error
      response = fieldsOf(error).response as AxiosResponse
    }
    hideToken(response, config)
    return {
      native: response,
      status: response.status,
      headers: () => ({ ...response.headers }),
      body: (maxBytes) => readBody(response, maxBytes),
      discard() {
        const { destroy, cancel } = fieldsOf(response.data)
        const close = destroy ?? cancel
        if (isFunction(close)) Promise.resolve(close.call(response.data)).catch(() => undefined)
      },
    }
  }

  return {
    exchange: {
      url,
      authMode: config.authMode,
      replayable: !isStream(config.data),
      hasHeader: (name) => !!config.headers.get(name) || (!!config.auth && name.toLowerCase() === 'authorization'),
      onAbort: (cancel) => listenForAbort(config, cancel),
      send,
    },
    settle(response) {
      if (rejection) throw rejection
      return response
    },
  }
}
