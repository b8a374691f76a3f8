import type { AxiosResponse } from 'axios'
import { fieldsOf, isFunction } from '../../src/values'
import { peek } from '../web/peek'

/** A reply's body as text, whatever `responseType` asked for. The caller's copy stays whole. */
export function readBody(response: AxiosResponse, maxBytes: number): unknown {
  const data: unknown = response.data
  const { size, byteLength, text, tee, pipe } = fieldsOf(data)
  if (isFunction(text)) return (size as number) > maxBytes ? undefined : (data as Blob).text()
  if (typeof byteLength === 'number') return byteLength > maxBytes ? undefined : new TextDecoder().decode(data as ArrayBuffer)
  if (isFunction(tee)) {
    const [callers, ours] = (data as ReadableStream<Uint8Array>).tee()
    response.data = callers
    return peek(ours, maxBytes)
  }
  // A Node stream cannot be looked into without taking from it, so its reply is judged by status and headers.
  return isFunction(pipe) ? undefined : data
}
