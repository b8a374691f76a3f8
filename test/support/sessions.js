import { createSession } from 'tokenlatch'
import { onTestFinished, vi } from 'vitest'
import { fakePlatform, recordEvents } from './fake-platform.js'
import { useFakeTime } from './fake-time.js'

export const API = 'https://api.test/v1'

export function jwt(claims) {
  return `e30.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.c2ln`
}

/** A session on fake time and a fake platform, with a transport that needs no network: `reply` sees the headers of each attempt. */
export function open({ platform = fakePlatform(), ...options } = {}) {
  if (!vi.isFakeTimers()) {
    useFakeTime()
    onTestFinished(() => vi.useRealTimers())
  }
  const session = createSession({ platform, apiUrl: API, loginUrl: '/login', ...options })
  onTestFinished(session.dispose)
  const attempts = []
  const request = (reply = () => 200, { url = `${API}/orders`, ...exchange } = {}) =>
    session.execute({
      url,
      ...exchange,
      async send(attempt) {
        attempts.push(attempt)
        const result = await reply(attempt.headers)
        const { status = result, headers = {}, body } = result
        return { native: status, status, headers: () => headers, body: () => body }
      },
    })
  return {
    session,
    platform,
    storage: platform.storage,
    events: recordEvents(session),
    attempts,
    request,
    status: () => session.getState().status,
    stored: (key = 'tokenlatch') => JSON.parse(platform.storage.items.get(key) ?? 'null'),
  }
}

/** A backend whose refresh gives access-2 and refresh-2, then -3, and so on. */
export function countingBackend(extra) {
  let count = 1
  return {
    refresh: vi.fn(async () => ({ accessToken: `access-${++count}`, refreshToken: `refresh-${count}` })),
    ...extra,
  }
}

export const GRANT = { accessToken: 'access-1', refreshToken: 'refresh-1' }

/** Refuses the first token, and accepts any other. */
export const refuseFirst = (headers) => (headers.Authorization === 'Bearer access-1' ? 401 : 200)

/** A grant whose token, id and profile all tell whose it is. */
export const grantOf = (name) => ({ accessToken: `token-${name}`, userId: name, user: name })
