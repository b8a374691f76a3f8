// What only React 18 has is read from the namespace. With React 17 a named import of it would fail before any code ran.
import * as React from 'react'
import { reject } from '../../src/access/check-input'

export function checkReact(): void {
  if (!React.useSyncExternalStore) reject(`tokenlatch/react needs React 18 or later, and this is ${React.version}.`)
}
