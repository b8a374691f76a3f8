import { createSession } from 'tokenlatch'
import { browser } from 'tokenlatch/browser'

/** The API is never called: the guards alone decide. */
export const start = (options) =>
  (window.session = createSession({ platform: browser(), apiUrl: 'http://127.0.0.1/api', ...options }))

export async function signIn(session) {
  const returnUrl = session.getReturnUrl()
  await session.signIn({ accessToken: 'access-1' })
  return returnUrl
}
