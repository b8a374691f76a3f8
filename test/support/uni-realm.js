import { createContext, runInContext } from 'node:vm'

/**
 * A realm like a mini-program's engine: the language, timers and `globals`, but no web API, `globalThis`, BigInt or eval.
 * Its clock and timers follow this realm's, so that fake timers reach it.
 */
export function createRealm(globals) {
  const sandbox = {
    console,
    setTimeout: (...args) => setTimeout(...args),
    clearTimeout: (handle) => clearTimeout(handle),
    ...globals,
  }
  const realm = createContext(sandbox, { codeGeneration: { strings: false } })
  runInContext('Date', realm).now = () => Date.now()
  runInContext('Math', realm).random = () => Math.random()
  runInContext("for (const name of ['BigInt', 'eval', 'WebAssembly', 'Intl', 'globalThis']) delete this[name]", realm)
  return realm
}
