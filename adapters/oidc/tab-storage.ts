import { misuse } from '../../src/base/errors'

/** One JSON value in sessionStorage, which lasts through a visit to the provider and is this tab's alone. */
export interface TabValue<Value> {
  /** Undefined where there is none, or storage is blocked. */
  get(): Value | undefined
  /** Throws if storage is blocked. */
  set(value: Value | undefined): void
}

export function tabValue<Value>(key: string): TabValue<Value> {
  return {
    get() {
      try {
        return JSON.parse(sessionStorage.getItem(key) ?? 'null') ?? undefined
      } catch {
        return undefined
      }
    },
    set(value) {
      try {
        if (value === undefined) sessionStorage.removeItem(key)
        else sessionStorage.setItem(key, JSON.stringify(value))
      } catch {
        throw misuse('A login at the provider needs sessionStorage, which is blocked or full here.')
      }
    },
  }
}
