import * as React from 'react'
import { reject } from '../../src/access/check-input'

/** React 17 lacks these, and a bundler that saw them imported would fail the build with no word of versions. */
const find = <Name extends keyof typeof React>(name: Name): (typeof React)[Name] => Reflect.get(React, name)

export function checkReact(): void {
  if (!find('useSyncExternalStore')) reject(`tokenlatch/react needs React 18 or later, and this is ${React.version}.`)
}

export const useSyncExternalStore: typeof React.useSyncExternalStore = (...args) =>
  find('useSyncExternalStore')(...args)

export const useDeferredValue = <Value>(value: Value): Value => find('useDeferredValue')(value)

export const startTransition = (change: () => void): void => find('startTransition')(change)
