/** The longest that a look at a reply may delay the caller. */
export const STALL_MS = 1000

/** Not awaited: cancelling one branch of a cloned body settles only when the other is done too. */
export function cancelStream(stream: { cancel(): Promise<void> } | null): void {
  stream?.cancel().catch(() => undefined)
}

/** Reads a short stream as text. A longer one gives undefined, and one that stalls gives what came in a second. */
export async function peek(stream: ReadableStream<Uint8Array>, maxBytes: number): Promise<string | undefined> {
  const reader = stream.getReader()
  const timer = setTimeout(cancelStream, STALL_MS, reader)
  const decoder = new TextDecoder()
  let text = ''
  let size = 0
  try {
    while (true) {
      const { done, value } = await reader.read()
      if (done) return text
      size += value.length
      if (size > maxBytes) return undefined
      text += decoder.decode(value, { stream: true })
    }
  } catch {
    // The caller meets the same fault when reading its own copy.
    return undefined
  } finally {
    clearTimeout(timer)
    cancelStream(reader)
  }
}
