import { API } from './page.js'

/** One request through `session.execute`, with its own delays on the way there and back. */
export function request({ clock, note, server, network }, page, step) {
  const { path = '/orders', authMode, upMs = 0, downMs = 0, abortAfterMs, isLost, replayable } = step
  const url = path.startsWith('/') ? API + path : path
  const abortError = new Error('Aborted.')
  const listeners = new Set()
  let isAborted = false

  if (abortAfterMs !== undefined) {
    clock.after(abortAfterMs, page, () => {
      isAborted = true
      listeners.forEach((listener) => listener())
    })
  }

  function onAbort(cancel) {
    const listener = () => cancel(abortError)
    if (isAborted) listener()
    for (const set of [listeners, page.abortListeners]) set.add(listener)
    return () => [listeners, page.abortListeners].forEach((set) => set.delete(listener))
  }

  async function send(id, attempt) {
    if (isAborted) throw abortError
    const cookie = attempt.withCredentials ? network.sessionCookie : undefined
    const token = attempt.headers.Authorization?.replace('Bearer ', '') ?? cookie
    const carried = server.describe(token)
    const shownLogin = page.view().login
    note('sent', { page, id, ...carried })
    await clock.sleep(upMs, page)
    const { status, headers = {}, body } = server.serve(path, token, page.hasSteppedUp)
    await clock.sleep(downMs, page)
    note('landed', { page, id })
    if (isAborted) throw abortError
    if (isLost) throw new Error('Failed to fetch.')
    note('replied', {
      page,
      id,
      ...carried,
      status,
      refusal: body?.error,
      renewal: headers['x-token'],
      wasShown: [shownLogin, page.view().login].every((login) => login === carried.login),
    })
    return { native: status, status, headers: () => headers, body: () => body }
  }

  const start = (id) =>
    page.session.execute({ url, authMode, replayable, onAbort, send: (attempt) => send(id, attempt) })
  page.track('request', start, { url, authMode, isProbe: step.isProbe })
}
