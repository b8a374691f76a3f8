import { readClaims } from '../base/jwt'
import { isStringList, merge, positive } from '../base/values'
import { userIdOf } from '../http/grant'
import type { Backend, Grant, Profile } from '../types/backend'
import type { SessionRecord } from './record'

/** A login reply may have `roles` of its own shape, which are not worth a failed login. */
const ifList = (value: unknown): string[] | undefined => (isStringList(value) ? value : undefined)

/** Replaces the fields of the profile that are given, with a copy of them. */
export function withProfile(record: SessionRecord, { user, roles, permissions }: Profile): SessionRecord {
  const given: Profile = JSON.parse(JSON.stringify({ user, roles: ifList(roles), permissions: ifList(permissions) }))
  if (Object.keys(given).length === 0) return record
  return { ...record, profile: merge(record.profile ?? {}, given), rev: (record.rev ?? 0) + 1 }
}

function jwtLifetimeMs(token: string | undefined): number | undefined {
  const claims = readClaims(token)
  const expiry = positive(claims.exp)
  const issue = positive(claims.iat)
  return expiry && issue ? positive((expiry - issue) * 1000) : undefined
}

/** The access token's expiry on the server's clock, unless the device's clock has passed it already. */
function serverExpiryOf(grant: Grant, now: number): number | undefined {
  const expiresAt = positive(grant.accessExpiresAt) ?? (positive(readClaims(grant.accessToken).exp) ?? 0) * 1000
  return expiresAt > now ? positive(expiresAt) : undefined
}

/** The sign-in's next generation. Expiry times are the device's time plus a lifetime, so a wrong clock changes nothing. */
export function withGrant(record: SessionRecord, grant: Grant, { slidingTtlMs }: Backend): SessionRecord {
  const now = Date.now()
  const fromNow = (ttlMs: number | undefined): number | undefined => (ttlMs ? now + ttlMs : undefined)

  const { accessToken, refreshToken = record.refreshToken } = grant
  const expiresAt = fromNow(positive(grant.accessTtlMs) || slidingTtlMs || jwtLifetimeMs(accessToken))
  const keepsRefreshToken = refreshToken === record.refreshToken
  const refreshExpiresAt =
    fromNow(positive(grant.refreshTtlMs)) ??
    (keepsRefreshToken ? record.refreshExpiresAt : fromNow(jwtLifetimeMs(refreshToken)))

  const next: SessionRecord = {
    ...record,
    ended: undefined,
    reason: undefined,
    gen: record.gen + 1,
    userId: record.userId || userIdOf(grant),
    accessToken,
    refreshToken,
    receivedAt: Math.max(now, (record.receivedAt ?? 0) + 1),
    expiresAt,
    hintAt: expiresAt ? undefined : serverExpiryOf(grant, now),
    refreshExpiresAt,
  }
  return withProfile(next, grant)
}
