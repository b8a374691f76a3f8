import { fieldsOf, isFunction } from '../../src/base/values'
import { STALL_MS } from '../web/peek'

/** What `responseType: 'stream'` gives in Node. */
export interface NodeStream {
  complete?: boolean
  readableLength: number
  on(event: string, listener: (value: unknown) => void): NodeStream
  off(event: string, listener: (value: unknown) => void): NodeStream
  read(size: number): Uint8Array | null
  unshift(chunk: Uint8Array): void
  destroy(): void
}

export const isNodeStream = (value: unknown): value is NodeStream => isFunction(fieldsOf(value).pipe)

/** Gives the start of a stream as text, and puts it back. One that stalls gives undefined. */
export function peekNodeStream(stream: NodeStream, maxBytes: number): Promise<string | undefined> | undefined {
  // Any look at an empty stream would end it before the caller listens.
  if (stream.complete && !stream.readableLength) return undefined
  return new Promise((resolve, reject) => {
    function finish(text?: string): void {
      clearTimeout(timer)
      stream.off('readable', onReadable)
      resolve(text)
    }
    function onReadable(): void {
      if (!stream.readableLength) return finish()
      // Null until that much has come or the stream is over.
      const chunk = stream.read(maxBytes + 1)
      if (!chunk) return
      stream.unshift(chunk)
      finish(chunk.length > maxBytes ? undefined : `${chunk}`)
    }
    const timer = setTimeout(finish, STALL_MS)
    // The caller is not listening yet, and would never hear of an error.
    stream.on('readable', onReadable).on('error', reject)
  })
}
