export { createUniClient } from './client'
export { guardPages, type PageGuard, type PageGuardOptions } from './guard-pages'
export { uniLogin } from './login'
export { uniApp, type UniAppOptions } from './platform'
export { uniStorage } from './storage'
export type {
  UniClient,
  UniDownloadOptions,
  UniFailure,
  UniHooks,
  UniRequestOptions,
  UniRequestResult,
  UniUploadOptions,
} from './types'
