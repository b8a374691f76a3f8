import type { KeyValueStorage } from '../../src/index'
import { isApp, type StorageResult, type Uni } from './host'

declare const uni: Uni

function check(result: StorageResult): void {
  if (result?.error) throw new Error(`Storage failed with error ${result.error}: ${result.errorMessage}`)
}

/** uni-app's synchronous storage, which `uniApp()` uses by default. */
export const uniStorage = (): KeyValueStorage => ({
  // A missing key reads as ''.
  getItem: (key) => (uni.getStorageSync(key) as string) || null,
  setItem(key, value) {
    check(uni.setStorageSync(key, value))
    // The App runtime swallows the error of a failed write.
    if (isApp() && uni.getStorageSync(key) !== value) throw new Error('Storage did not keep the value.')
  },
  removeItem: (key) => check(uni.removeStorageSync(key)),
})
