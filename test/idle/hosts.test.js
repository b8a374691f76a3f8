import { watchIdle } from 'tokenlatch/browser'
import { afterEach, expect, it, vi } from 'vitest'
import { ADMIN, sessionOf } from '../support/binding-sessions.js'
import { bundle } from '../support/bundle-source.js'

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllGlobals()
})

it('starts no timer on a server', async () => {
  const { session } = await sessionOf(ADMIN)
  vi.useFakeTimers()
  const idle = watchIdle(session, { timeoutMs: 1000 })
  idle.touch()
  expect(vi.getTimerCount()).toBe(0)
  idle.stop()
})

it('refuses a worker, which would sign out a user whom it cannot see', async () => {
  const { session } = await sessionOf(ADMIN)
  vi.stubGlobal('WorkerGlobalScope', {})
  vi.stubGlobal('indexedDB', {})
  expect(() => watchIdle(session, { timeoutMs: 1000 })).toThrow('must run in a page')
})

it.each([
  ['browser', false],
  ['watchIdle', true],
])('is in the bundle of those who import %s: %s', async (name, isKept) => {
  const stdin = { contents: `export { ${name} } from 'tokenlatch/browser'`, resolveDir: import.meta.dirname }
  const code = await bundle(import.meta.url, { entryPoints: undefined, stdin, format: 'esm' })
  expect(['tokenlatch-idle', 'pointermove', 'signOutAt'].map((word) => code.includes(word))).toEqual(
    Array(3).fill(isKept),
  )
})
