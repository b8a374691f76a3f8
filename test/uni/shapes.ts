/// <reference types="@dcloudio/types" />
// Compiled by types.test.js, and never run.
import type { UniClient } from '../../adapters/uni/index'

declare const api: UniClient
declare const request: UniNamespace.RequestOptions
declare const upload: UniNamespace.UploadFileOption
declare const download: UniNamespace.DownloadFileOption

export const tasks: [UniNamespace.RequestTask, UniNamespace.UploadTask, UniNamespace.DownloadTask] = [
  api.request(request),
  api.uploadFile(upload),
  api.downloadFile(download),
]

type Missing<Theirs, Ours extends (options: never) => unknown> = Exclude<keyof Theirs, keyof Parameters<Ours>[0]>
declare const missing:
  | Missing<typeof request, UniClient['request']>
  | Missing<typeof upload, UniClient['uploadFile']>
  | Missing<typeof download, UniClient['downloadFile']>
export const none: never = missing

export const promised: Promise<UniNamespace.RequestSuccessCallbackResult> = api.request({
  url: '/a',
  authMode: 'optional',
})
export const typed: Promise<{ data: number[] }> = api.get<number[]>('/a')
api.request({ url: '/a', success: (result) => result.statusCode.toFixed() }).abort()

// @ts-expect-error: a promise cannot be aborted
api.request({ url: '/a' }).abort()
// @ts-expect-error: no such mode
api.get('/a', {}, { authMode: 'maybe' })
