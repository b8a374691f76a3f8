// The stored format. Released sessions must open for ever: docs/storage-format.md has the rules for changing it.
import { isProfile, isToken, userIdOf } from '../http/grant'
import { readClaims } from '../base/jwt'
import { parseBody } from '../http/reply'
import type { Backend, Grant, Profile } from '../types/backend'
import type { SessionEvents } from '../types/events'
import { fieldsOf, isString, isStringList, merge, positive } from '../base/values'

export interface SessionRecord {
  v: 1
  /** One for each sign-in: the time it began, a dash, and a random part. */
  id: string
  /** Counts this sign-in's grants. */
  gen: number
  userId?: string
  /** The platform's `runId`, after `remember: false`. */
  run?: string
  /** Set when the sign-in is over. Such a record holds no token and no profile, and tells other tabs why. */
  ended?: SessionEvents['signedOut']['why']
  reason?: string
  accessToken?: string
  refreshToken?: string
  receivedAt?: number
  expiresAt?: number
  /** The server's absolute expiry, where no lifetime is known. */
  hintAt?: number
  refreshExpiresAt?: number
  profile?: Profile
  /** Counts changes of the profile. */
  rev?: number
}

type MaybeRecord = SessionRecord | undefined

export const idOf = (record: MaybeRecord): string | undefined => record && record.id

/** Tells tokens apart without looking at them: a cookie session has none. A renewal by header may keep the `gen`. */
const versionOf = (record: MaybeRecord): string | undefined =>
  record && `${record.id}:${record.gen}:${record.receivedAt}`

export const isSameToken = (one: MaybeRecord, other: MaybeRecord): boolean =>
  one === other || versionOf(one) === versionOf(other)

export const beganAt = (record: MaybeRecord): number => parseInt(idOf(record) as string) || 0

/** A sign-in with no token yet. */
export const blankRecord = (at: number, run?: string): SessionRecord => ({
  v: 1,
  id: `${at}-${Math.random().toString(36).slice(2)}`,
  gen: 0,
  run,
})

/** The sign-in without its tokens and profile. */
export const bareRecord = (
  { v, id, gen, userId, run }: SessionRecord,
  ended?: SessionRecord['ended'],
  reason?: string,
): SessionRecord => ({ v, id, gen, userId, run, ended, reason })

export function withProfile(record: SessionRecord, { user, roles, permissions }: Profile): SessionRecord {
  // A login reply may have `roles` of its own shape, which are not worth a failed login.
  const ifList = (list: unknown): unknown => (isStringList(list) ? list : undefined)
  const given = JSON.stringify({ user, roles: ifList(roles), permissions: ifList(permissions) })
  return given === '{}'
    ? record
    : merge(record, { profile: merge(record.profile as Profile, JSON.parse(given)), rev: (record.rev || 0) + 1 })
}

function lifetimeOf(token: string | undefined): number | undefined {
  const { exp, iat } = readClaims(token)
  return positive(((positive(exp) as number) - (positive(iat) as number)) * 1000)
}

/** The sign-in's next generation. Stamps add lifetimes to the device's time, so a wrong clock changes nothing. */
export function withGrant(record: SessionRecord, grant: Grant, backend: Backend): SessionRecord {
  const now = Date.now()
  const stamp = (ttlMs: number | undefined): number | undefined => ttlMs && now + ttlMs
  const { accessToken, refreshToken = record.refreshToken } = grant
  const expiresAt = stamp(positive(grant.accessTtlMs) || backend.slidingTtlMs || lifetimeOf(accessToken))
  const hintAt = positive(grant.accessExpiresAt) || (positive(readClaims(accessToken).exp) as number) * 1000
  const next = Object.assign({}, record, {
    ended: undefined,
    reason: undefined,
    gen: record.gen + 1,
    userId: record.userId || userIdOf(grant),
    accessToken,
    refreshToken,
    receivedAt: Math.max(now, (record.receivedAt || 0) + 1),
    expiresAt,
    hintAt: expiresAt || !(hintAt > now) ? undefined : positive(hintAt),
    refreshExpiresAt:
      stamp(positive(grant.refreshTtlMs)) ||
      (refreshToken === record.refreshToken ? record.refreshExpiresAt : stamp(lifetimeOf(refreshToken))),
  })
  return withProfile(next, grant)
}

/** Undefined for junk, and for a format that this release does not know. */
export function parseRecord(text: unknown, needsToken?: boolean): MaybeRecord {
  const record = fieldsOf(isString(text) && parseBody(text))
  const allAre = (test: (value: unknown) => boolean, ...values: unknown[]): boolean =>
    values.every((value) => value === undefined || test(value))
  const isValid =
    record.v === 1 &&
    isString(record.id) &&
    Number.isFinite(record.gen) &&
    (!needsToken || record.ended || record.accessToken) &&
    allAre(isToken, record.accessToken, record.refreshToken) &&
    allAre(isString, record.userId, record.run, record.ended, record.reason) &&
    allAre(Number.isFinite, record.receivedAt, record.expiresAt, record.hintAt, record.refreshExpiresAt, record.rev) &&
    allAre(isProfile, record.profile)
  return isValid ? (record as unknown as SessionRecord) : undefined
}
