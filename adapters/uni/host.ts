// What this adapter uses of uni-app. Each file declares `uni` for itself and names every member literally: an H5 release
// build rewrites `uni.request` into an import and leaves `uni` empty, so an alias or `uni[name]` would find nothing.

export type Query = Record<string, string | null | (string | null)[]>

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
  path?: string
  query?: Query
}

export type HostListener = (result: HostResult) => void

export type TaskEvent = 'HeadersReceived' | 'ChunkReceived' | 'ProgressUpdate'

export type HostTask = { abort(): void } & Record<`on${TaskEvent}`, (listener: HostListener) => void>

export type HostApi = 'request' | 'uploadFile' | 'downloadFile'

/** Gives a promise of the task where the app has an async `invoke` interceptor. */
export type HostCall = (options: object) => HostTask | PromiseLike<HostTask | undefined> | undefined

export type Navigation = 'navigateTo' | 'redirectTo' | 'reLaunch' | 'switchTab'

type Hook = `${'on' | 'off'}${'AppShow' | 'NetworkStatusChange'}`

/** Alipay reports a failed write here, and does not throw. */
export type StorageResult = { error?: number; errorMessage?: string } | undefined

export interface Uni
  extends
    Record<HostApi | Navigation | 'login', HostCall>,
    Record<`${'add' | 'remove'}Interceptor`, (method: Navigation, interceptor: object) => void>,
    Partial<Record<Hook, (listener: HostListener) => void>> {
  getStorageSync(key: string): unknown
  setStorageSync(key: string, value: string): StorageResult
  removeStorageSync(key: string): StorageResult
  getFileSystemManager(): { readFile: HostCall }
  getLaunchOptionsSync?(): HostResult | undefined
}

declare const plus: unknown
declare const my: unknown

/** A refusal is small. A longer reply is neither held back nor read. */
export const MAX_REFUSAL_BYTES = 16_384

/** Alipay and DingTalk hand error statuses to `fail`, at times as strings. A failure with no reply has none, or a small code. */
export const hasStatus = ({ statusCode }: HostResult): boolean => Number(statusCode) > 99

/** Alipay gives a finished download no status. */
export const statusOf = ({ statusCode = 200 }: HostResult): number => Number(statusCode)

export const isH5 = (): boolean => typeof document !== 'undefined'

/** A native App build. A web page inside a native shell has `plus` too. */
export const isApp = (): boolean => typeof plus !== 'undefined' && !isH5()

export const isAlipay = (): boolean => typeof my !== 'undefined'
