import { whenDone, type Pending } from '../base/pending'
import type { Timers } from '../base/timers'
import { formatUrl, type Url } from '../base/url'
import { isToken } from '../http/grant'
import { lowerCaseHeaders } from '../http/reply'
import { withGrant } from '../store/apply-grant'
import type { Expiry } from '../store/expiry'
import { isSameToken, type MaybeRecord } from '../store/record'
import type { Store } from '../store/store'
import type { Backend, Grant } from '../types/backend'
import type { Outcome } from '../types/exchange'
import type { Provenance } from './provenance'
import type { Offer, SeenRenewals } from './seen-renewals'
import { isStaleJwt } from './stale-jwt'

/** A reply, and what it answers. */
export interface Answer {
  method: string | undefined
  asked: Url
  outcome: Outcome<unknown>
  provenance: Provenance
}

/** New tokens that come with ordinary replies. They count only where the request carried the current token. */
export interface Renewal {
  /** Adopts a token from the reply's headers, unless a cache has only repeated it. */
  adoptFromHeaders(carried: MaybeRecord, answer: Answer): Pending
  /** For a reply that is not examined. A cache may repeat its headers to a request that is. */
  noteHeaders(carried: MaybeRecord, answer: Answer): Pending
}

interface Parts {
  backend: Backend
  store: Store
  expiry: Pick<Expiry, 'canRefresh'>
  seen: SeenRenewals
  timers: Pick<Timers, 'isDisposed'>
}

interface Found extends Offer {
  grant: Grant
  headers: Record<string, string>
}

/** Caches answer only GET and HEAD, but a redirect can turn any request into a GET. */
const mayBeCached = ({ method = 'GET', provenance }: Answer): boolean =>
  /^(GET|HEAD)$/i.test(method) || provenance !== 'direct'

const forbidsStoring = ({ headers }: Found): boolean => /\bno-store\b/i.test(headers['cache-control'] ?? '')

export function createRenewal({ backend, store, expiry, seen, timers }: Parts): Renewal {
  function findRenewal(carried: MaybeRecord, { asked, outcome, provenance }: Answer): Found | undefined {
    if (!backend.readRenewal || provenance === 'foreign' || provenance === 'loginPage') return undefined
    const headers = lowerCaseHeaders(outcome.headers())
    const grant = backend.readRenewal(headers)
    if (!grant || !isToken(grant.accessToken)) return undefined
    return { grant, headers, accessToken: grant.accessToken, url: outcome.url || formatUrl(asked), carried }
  }

  function isFromCache(found: Found): boolean {
    // A proxy's cache holds replies that this device has never seen, and gives their age.
    const isFromProxy = Number(found.headers.age) > 0 && !forbidsStoring(found)
    return isFromProxy || seen.isRepeat(found) || isStaleJwt(found.accessToken, found.carried?.accessToken)
  }

  function adopt({ grant, accessToken, carried }: Found): Pending {
    if (!carried || accessToken === carried.accessToken) return undefined
    // A tab that was frozen gets the reply before it hears of a sign-out, and must not write over that.
    return whenDone(store.sync(), () => {
      const live = store.live()
      // A disposed session no longer hears of sign-outs, so it renews nothing.
      if (!live || timers.isDisposed() || !isSameToken(carried, live)) return undefined
      const next = withGrant(live, grant, backend)
      // The generation ranks the refresh credential and names its lock, so it moves only when that does.
      const keepsGeneration = expiry.canRefresh(live) && next.refreshToken === live.refreshToken
      return store.commit(keepsGeneration ? { ...next, gen: live.gen } : next)
    })
  }

  return {
    adoptFromHeaders(carried, answer) {
      const found = findRenewal(carried, answer)
      if (!found) return undefined
      if (!mayBeCached(answer)) return adopt(found)
      // A 304 can add `no-store` to the headers that the cache holds, so such a reply is checked too.
      const looking = forbidsStoring(found) ? seen.load() : seen.add(found)
      return whenDone(looking, () => (isFromCache(found) ? undefined : adopt(found)))
    },

    noteHeaders(carried, answer) {
      const found = mayBeCached(answer) ? findRenewal(carried, answer) : undefined
      return found && !forbidsStoring(found) ? seen.add(found) : undefined
    },
  }
}
