// The shapes of @dcloudio/types, written out so that this entry point needs none of its globals.
import type { AuthError, AuthMode } from '../../src/index'

/* eslint-disable @typescript-eslint/no-explicit-any -- uni's own types leave these open, and its options must fit as they are. */

/** What `fail` gets: an AuthError, the host's error, or on Alipay a reply with an error status. */
export interface UniFailure extends Partial<Pick<AuthError, 'code' | 'reason'>> {
  errMsg: string
  statusCode?: number
  data?: unknown
}

export interface UniRequestResult<Data = any> {
  data: Data
  statusCode: number
  header: any
  cookies: string[]
  errMsg?: string
}

export interface UniUploadResult {
  data: string
  statusCode: number
  header?: any
  errMsg?: string
}

export interface UniDownloadResult {
  tempFilePath: string
  filePath?: string
  statusCode: number
  errMsg?: string
}

interface CommonOptions {
  /** A relative URL is appended to the session's `apiUrl`. */
  url: string
  header?: any
  /** In milliseconds, for each attempt. */
  timeout?: number
  authMode?: AuthMode
  enableHttp2?: boolean
  enableProfile?: boolean
  enableQuic?: boolean
}

export interface UniRequestOptions extends CommonOptions {
  data?: string | object
  method?: 'OPTIONS' | 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'TRACE' | 'CONNECT'
  dataType?: string
  responseType?: string
  withCredentials?: boolean
  enableChunked?: boolean
  enableCache?: boolean
  enableCookie?: boolean
  enableHttpDNS?: boolean
  httpDNSServiceId?: string
  httpDNSTimeout?: number
  sslVerify?: boolean
  firstIpv4?: boolean
  forceCellularNetwork?: boolean
  useHighPerformanceMode?: boolean
  cloudCache?: object | boolean
  defer?: boolean
  redirect?: 'follow' | 'manual'
}

export interface UniUploadOptions extends CommonOptions {
  filePath?: string
  name?: string
  fileType?: 'image' | 'video' | 'audio'
  file?: object
  files?: { name?: string; file?: object; uri?: string }[]
  formData?: any
}

export interface UniDownloadOptions extends CommonOptions {
  filePath?: string
}

interface Callbacks<Result> {
  success(result: Result): void
  fail(error: UniFailure): void
  complete(result: any): void
}

type Listeners<Name extends string, Event> = Record<`on${Name}`, (listener: (event: Event) => void) => void> &
  Record<`off${Name}`, (listener?: (event: Event) => void) => void>

type Task = { abort(): void } & Listeners<'HeadersReceived', { header: any; statusCode?: number; cookies?: string[] }>
type Progress<Fields extends string> = Listeners<'ProgressUpdate', Record<'progress' | Fields, number>>

/** Given a callback it returns a task, and given none a promise. */
interface Call<Options, Result, Events> {
  (options: Options & Partial<Record<keyof Callbacks<Result>, undefined>>): Promise<Result>
  (options: Options & Partial<Callbacks<Result>>): Task & Events
}

/** Resolves with uni's result on a 2xx status, and rejects with it on any other. */
type ShortForm = <Data = any>(
  url: string,
  data?: UniRequestOptions['data'],
  options?: Omit<UniRequestOptions, 'url' | 'data' | 'method'>,
) => Promise<UniRequestResult<Data>>

export interface UniClient extends Record<'get' | 'post' | 'put' | 'delete', ShortForm> {
  request: Call<UniRequestOptions, UniRequestResult, Listeners<'ChunkReceived', { data: ArrayBuffer }>>
  uploadFile: Call<UniUploadOptions, UniUploadResult, Progress<'totalBytesSent' | 'totalBytesExpectedToSend'>>
  downloadFile: Call<UniDownloadOptions, UniDownloadResult, Progress<'totalBytesWritten' | 'totalBytesExpectedToWrite'>>
}
