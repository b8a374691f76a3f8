const STALL_MS = 1000

/** Reads a short stream as text. A longer one gives undefined, and one that stalls gives what came in a second. */
export async function peek(stream: ReadableStream<Uint8Array>, maxBytes: number): Promise<string | undefined> {
  const reader = stream.getReader()
  // Never awaited: cancelling one branch of a cloned body settles only when the other is done too.
  const stop = (): void => void reader.cancel().catch(() => undefined)
  const timer = setTimeout(stop, STALL_MS)
  const decoder = new TextDecoder()
  let text = ''
  try {
    for (let size = 0; size <= maxBytes; ) {
      const { done, value } = await reader.read()
      if (done) return text
      size += value.length
      text += decoder.decode(value, { stream: true })
    }
  } catch {
    // The caller meets the same fault when reading its own copy.
  } finally {
    clearTimeout(timer)
    stop()
  }
  return undefined
}
