import type { KeyValueStorage } from '../../src/index'
import type { Uni } from './host'

declare const uni: Uni

/** uni-app's synchronous storage, which `uniApp()` uses by default. */
export const uniStorage = (): KeyValueStorage => ({
  // A missing key reads as ''.
  getItem: (key) => (uni.getStorageSync(key) as string) || null,
  setItem: (key, value) => uni.setStorageSync(key, value),
  removeItem: (key) => uni.removeStorageSync(key),
})
