// The manual's set-up, on a page with a clock that tests can put forward.
import { createSession } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser, indexedDbStorage } from 'tokenlatch/browser'

const query = new URLSearchParams(location.search)
const realNow = Date.now
window.clockAheadMs = Number(query.get('ahead'))
Date.now = () => realNow() + window.clockAheadMs

if (query.has('blocked')) {
  Object.defineProperty(window, 'localStorage', {
    get() {
      throw new DOMException('Access is denied', 'SecurityError')
    },
  })
}

const storages = { blocked: indexedDbStorage, private: () => sessionStorage }
const storage = Object.entries(storages).find(([name]) => query.has(name))?.[1]()
const backend = { ...dualToken(), signOut: ({ send }) => send({ url: '/user/user/logout', method: 'POST' }) }
window.session = createSession({ platform: browser(), apiUrl: '/api', backend, storage })
window.appFiles = { session: window.session }
await import('manual:signing-in.md#Idle users')
await window.session.ready
document.body.append(Object.assign(document.createElement('h1'), { textContent: 'Ready' }))
