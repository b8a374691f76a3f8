import { MAX_REFUSAL_BYTES, type HostListener, type HostResult, type Uni } from './host'

declare const uni: Uni

/** Decodes UTF-8 with no TextDecoder. Throws on bytes that are not text. */
const decode = (bytes: ArrayLike<number>): string =>
  decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''))

/** H5 keeps a download behind a blob URL, and mini-programs in a file. */
function readDownload(filePath: string, success: HostListener, fail: HostListener): void {
  if (filePath.startsWith('blob:')) uni.request({ url: filePath, success, fail })
  else uni.getFileSystemManager().readFile({ filePath, encoding: 'utf8', success, fail })
}

/** What came before a reply's end: its size so far, and its chunks' bytes while it is short enough to be a refusal. */
export interface Received {
  size: number
  bytes: number[]
}

/** A reply's body, wherever the host put it: in chunks, in `data`, or in a downloaded file. Undefined if it is unreadable. */
export async function readBody(result: HostResult, received: Received): Promise<unknown> {
  try {
    const { data, tempFilePath, filePath = tempFilePath } = result
    const byteLength = (data as ArrayBuffer | undefined)?.byteLength ?? 0
    if (received.size > MAX_REFUSAL_BYTES || byteLength > MAX_REFUSAL_BYTES) return undefined
    if (received.bytes.length) return decode(received.bytes)
    if (!filePath) return byteLength ? decode(new Uint8Array(data as ArrayBuffer)) : data
    const file = await new Promise<HostResult>((success, fail) => readDownload(filePath, success, fail))
    return file.data
  } catch {
    return undefined
  }
}
