import type { InternalAxiosRequestConfig } from 'axios'
import { fieldsOf, isObject } from '../../src/base/values'
import { isNodeStream } from './node-stream'

function hideFromLogs(holder: object, name: string): void {
  if (name in holder) Object.defineProperty(holder, name, { enumerable: false })
}

/** Gives a reply or an error the caller's config back, and keeps whatever holds the raw headers out of logs. */
export function hideToken(result: unknown, config: InternalAxiosRequestConfig): void {
  if (!isObject(result) || result.config === config) return
  const { data, response } = result
  hideFromLogs(result, 'request')
  // A Node stream leads back to its request, and axios reports a later abort on it.
  if (isNodeStream(fieldsOf(response).data)) hideFromLogs(response as object, 'data')
  if (isNodeStream(data)) data.on('error', (error) => hideToken(error, config))
  if (!result.config) return
  result.config = config
  // axios's adapters wrap their own errors in further ones.
  hideToken(response, config)
  hideToken(result.cause, config)
}
