import { isRecent } from '../../src/base/timers'
import type { Platform, PlatformReply } from '../../src/types/platform'
import { pause } from '../pause'
import { tryLease } from './locks'
import { send, type Call } from './send'

/** Browsers allow 64 KiB for all `keepalive` bodies together, and a character can take three bytes. */
const MAX_KEEPALIVE_LENGTH = 20_000
/** Long enough for the session's retries. */
const NO_KEEPALIVE_MS = 2000
/** How long a cookie's refresh is taken to be under way after its page has gone. */
const COOKIE_LEASE_MS = 3000
const POLL_MS = 50

/** Once a navigation has started, WebKit never settles a `keepalive` call, so only a cookie gains by it there. */
const gainsByKeepalive = ({ withCredentials }: Call): boolean =>
  withCredentials || !navigator.vendor?.startsWith('Apple')

/**
 * A call with `keepalive` outlives its page and that page's locks. Until its reply has set the new cookie, the next
 * page would send the spent one. So the call holds a lease, which outlives the page too.
 */
async function leaseCookie(storageKey: string): Promise<(() => unknown) | undefined> {
  const startedAt = Date.now()
  while (isRecent(startedAt, COOKIE_LEASE_MS)) {
    const release = await tryLease(`${storageKey}:call`, COOKIE_LEASE_MS)
    if (release) return release
    await pause(POLL_MS)
  }
  return undefined
}

/** A page's `send`. A refresh goes with `keepalive`, so that leaving the page does not cut it off. */
export function createPageSend(): NonNullable<Platform['send']> {
  let keepaliveFailedAt: number | undefined

  async function sendWithKeepalive(call: Call): Promise<PlatformReply> {
    try {
      return await send(call, { keepalive: true })
    } catch (error) {
      // A full quota, or an engine that allows no preflight with it, looks like being offline. The retry goes without.
      keepaliveFailedAt = Date.now()
      throw error
    }
  }

  function sendRefresh(call: Call): Promise<PlatformReply> {
    const isAllowed = (call.body?.length ?? 0) <= MAX_KEEPALIVE_LENGTH && !isRecent(keepaliveFailedAt, NO_KEEPALIVE_MS)
    return isAllowed && gainsByKeepalive(call) ? sendWithKeepalive(call) : send(call)
  }

  return async (request, context) => {
    const call: Call = { ...request, ...context }
    if (!call.refresh) return send(call)
    if (call.refreshToken || !call.withCredentials) return sendRefresh(call)
    const leasing = leaseCookie(call.refresh.storageKey).catch(() => undefined)
    // IndexedDB may be blocked, or may never answer.
    const release = await Promise.race([leasing, pause(COOKIE_LEASE_MS + POLL_MS)])
    try {
      const reply = await sendRefresh(call)
      await release?.()
      return reply
    } catch (error) {
      // Chromium fails the call for a page that is leaving, while it goes on. Such a page never runs this timer.
      if (release) setTimeout(release, POLL_MS)
      throw error
    }
  }
}
