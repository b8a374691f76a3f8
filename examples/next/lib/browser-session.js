import { createSession } from 'tokenlatch'
import { dualToken } from 'tokenlatch/backends'
import { browser, cookieStorage } from 'tokenlatch/browser'

const create = () =>
  createSession({
    platform: browser(),
    storage: cookieStorage(), // so that the server gets it with each request
    apiUrl: '/api',
    backend: dualToken(),
    loginUrl: '/login',
    publicPaths: ['/user/user/login'],
  })

let pageSession

/** Client Components run on the server too, where a module is shared by all visitors. There each render gets its own. */
export function getSession() {
  if (typeof window === 'undefined') return create()
  pageSession ??= create()
  return pageSession
}
