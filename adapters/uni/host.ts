// What this adapter uses of uni-app. Each file declares `uni` for itself and names every member literally: an H5 release
// build rewrites `uni.request` into an import and leaves `uni` empty, so an alias or `uni[name]` would find nothing.

/** Any callback's argument. Which fields are there depends on the call and on the host. */
export interface HostResult {
  errMsg?: string
  statusCode?: number | string
  header?: Record<string, unknown>
  data?: unknown
  code?: string
  filePath?: string
  tempFilePath?: string
  totalBytesWritten?: number
  isConnected?: boolean
}

export type HostListener = (result: HostResult) => void

export type TaskEvent = 'HeadersReceived' | 'ChunkReceived' | 'ProgressUpdate'

export type HostTask = { abort(): void } & Record<`on${TaskEvent}`, (listener: HostListener) => void>

export type HostApi = 'request' | 'uploadFile' | 'downloadFile'

export type HostCall = (options: object) => HostTask | undefined

type Hook = `${'on' | 'off'}${'AppShow' | 'NetworkStatusChange'}`

export interface Uni
  extends
    Record<HostApi | 'login' | 'reLaunch' | 'navigateTo', HostCall>,
    Partial<Record<Hook, (listener: HostListener) => void>> {
  getStorageSync(key: string): unknown
  setStorageSync(key: string, value: string): void
  removeStorageSync(key: string): void
  getFileSystemManager(): { readFile: HostCall }
}

/** A refusal is small. A longer reply is neither held back nor read. */
export const MAX_REFUSAL_BYTES = 16_384

/** Alipay and DingTalk hand error statuses to `fail`, at times as strings. A failure with no reply has none, or a small code. */
export const hasStatus = ({ statusCode }: HostResult): boolean => Number(statusCode) > 99

/** Alipay gives a finished download no status. */
export const statusOf = ({ statusCode = 200 }: HostResult): number => Number(statusCode)

export const isH5 = (): boolean => typeof document !== 'undefined'
