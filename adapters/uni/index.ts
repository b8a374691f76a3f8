export { createUniClient } from './client'
export { uniLogin } from './login'
export { uniApp, type UniAppOptions } from './platform'
export { uniStorage } from './storage'
export type {
  UniClient,
  UniDownloadOptions,
  UniFailure,
  UniRequestOptions,
  UniRequestResult,
  UniUploadOptions,
} from './types'
