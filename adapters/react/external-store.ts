import * as React from 'react'
import { reject } from '../../src/access/check-input'

/** React 17 lacks this hook, and a bundler that saw it imported would fail the build with no word of versions. */
const findHook = (): typeof React.useSyncExternalStore => Reflect.get(React, 'useSyncExternalStore')

export function checkReact(): void {
  if (!findHook()) reject(`tokenlatch/react needs React 18 or later, and this is ${React.version}.`)
}

export const useSyncExternalStore: typeof React.useSyncExternalStore = (...args) => findHook()(...args)
