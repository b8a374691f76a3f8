import { createSession, memoryStorage } from 'tokenlatch'
import { browser } from 'tokenlatch/browser'
import { onTestFinished, vi } from 'vitest'

export const ADMIN = { accessToken: 'admin-token', user: { name: 'admin' }, roles: ['admin'], permissions: ['user.*'] }
export const VIEWER = {
  accessToken: 'viewer-token',
  user: { name: 'viewer' },
  roles: ['viewer'],
  permissions: ['user.list'],
}

/** A real session that ends with the test. `navigate` stands for the browser's page load. */
function open(options) {
  const navigate = vi.fn()
  const platform = { ...browser(), tabs: undefined, navigate }
  const session = createSession({
    platform,
    storage: memoryStorage(),
    apiUrl: 'http://localhost/api',
    loginUrl: '/login',
    ...options,
  })
  onTestFinished(() => session.dispose())
  return { session, navigate }
}

export async function sessionOf(grant, options) {
  const opened = open(options)
  if (grant) await opened.session.signIn(grant)
  return opened
}

/** A session that stays 'loading' until `load()`, and then finds the grant in its storage. */
export async function loadingSessionOf(grant) {
  const stored = memoryStorage()
  await sessionOf(grant, { storage: stored })
  let release
  const gate = new Promise((resolve) => (release = resolve))
  const opened = open({ storage: { ...stored, getItem: (key) => gate.then(() => stored.getItem(key)) } })
  return { ...opened, load: () => (release(), opened.session.ready) }
}

/** Counts the state listeners that are attached from now on. */
export function countListeners(session) {
  const { subscribe } = session
  const listeners = new Set()
  session.subscribe = (listener) => {
    const unsubscribe = subscribe(listener)
    listeners.add(unsubscribe)
    return () => {
      listeners.delete(unsubscribe)
      unsubscribe()
    }
  }
  return () => listeners.size
}
