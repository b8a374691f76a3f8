import { createEvents } from '../base/events'
import { attach, type PlatformLink } from '../base/internals'
import { createSequence, createTimers } from '../base/timers'
import { createCookie } from '../cookie/cookie'
import { createLateReplies } from '../cookie/late-replies'
import type { Config } from '../http/context'
import { createApiScope } from '../http/scope'
import { createRedirect } from '../login/redirect'
import { createBackoff } from '../refresh/backoff'
import { createReauthenticator } from '../refresh/reauthenticator'
import { createRefresher } from '../refresh/refresher'
import { createSeenRenewals } from '../renewal/seen'
import { createSlide } from '../renewal/sliding'
import { createClaims } from '../request/ownership'
import { createQueue } from '../request/queue'
import { createRefusals } from '../request/refusals'
import { createStepUp } from '../request/step-up'
import { createTracer, type WithTracer } from '../request/trace'
import { createIdentity } from '../sign-in/identity'
import { createSignIns, isSigningIn } from '../sign-in/sign-ins'
import { signOut } from '../sign-in/sign-out'
import { createOrder } from '../store/order'
import { createChannel } from '../store/shared-key'
import { createStorageQueue } from '../store/storage'
import { createStore } from '../store/store'
import { createTurns } from '../store/turns'

export type Parts = WithTracer

/**
 * Makes one session's parts, from the bottom up. Each sees only those before it, and subscribes to them as it is made.
 * So a change reaches the parts in this order, and each finds those below it up to date.
 */
export function createParts(config: Config): Parts {
  const parts = { ...config } as Parts
  parts.timers = createTimers()
  parts.events = createEvents(config.platform)
  parts.sequence = createSequence()
  parts.scope = createApiScope(config)
  parts.connected = {}
  const link = attach<PlatformLink>(config.platform, parts)
  if (link) parts.storageKey = link.storageKey
  parts.redirect = createRedirect(parts, () => isSigningIn(parts), link)

  parts.storageQueue = createStorageQueue(parts)
  parts.channel = createChannel(parts)
  parts.order = createOrder()
  parts.store = createStore(parts)
  parts.turns = createTurns(parts)
  parts.cookie = createCookie(parts)
  parts.lateReplies = createLateReplies(parts)

  parts.identity = createIdentity(parts)
  parts.signIns = createSignIns(parts)
  parts.lateReplies.subscribe(() => void signOut(parts))
  parts.backoff = createBackoff(parts)
  parts.reauthenticator = createReauthenticator(parts)
  parts.refresher = createRefresher(parts)

  parts.seenRenewals = createSeenRenewals(parts)
  parts.slide = createSlide(parts)
  parts.stepUp = createStepUp(parts)
  parts.queue = createQueue(parts)
  parts.refusals = createRefusals(parts)
  parts.claims = createClaims(parts)
  parts.tracer = createTracer(parts)
  return parts
}
