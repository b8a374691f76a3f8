import { MAX_REFUSAL_BYTES, type HostResult, type Uni } from './host'

declare const uni: Uni

/** Decodes UTF-8 with no TextDecoder. Throws on bytes that are not text. */
const decode = (bytes: ArrayLike<number>): string =>
  decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''))

/** A reply's body, wherever the host put it: in chunks, in `data`, or in a downloaded file. Undefined if it is unreadable. */
export const readBody = (result: HostResult, chunked: number[], size: number): Promise<unknown> =>
  new Promise((resolve, fail) => {
    const { data, tempFilePath, filePath = tempFilePath } = result
    const byteLength = (data as ArrayBuffer | undefined)?.byteLength ?? 0
    const success = (file: HostResult): void => resolve(file.data)

    if (size > MAX_REFUSAL_BYTES || byteLength > MAX_REFUSAL_BYTES) resolve(undefined)
    else if (chunked.length) resolve(decode(chunked))
    else if (!filePath) resolve(byteLength ? decode(new Uint8Array(data as ArrayBuffer)) : data)
    else if (filePath.startsWith('blob:')) uni.request({ url: filePath, success, fail })
    else uni.getFileSystemManager().readFile({ filePath, encoding: 'utf8', success, fail })
  }).catch(() => undefined)
