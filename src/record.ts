// The stored format. Released sessions must open for ever: docs/storage-format.md has the rules for changing it.
import { copyProfile, isProfile, isToken, userIdOf } from './grant'
import { readClaims } from './jwt'
import { parseBody } from './reply'
import type { Backend, Grant, Profile } from './types/backend'
import type { SessionEvents } from './types/events'
import { fieldsOf, isString, positive, type Fields } from './values'

export interface SessionRecord {
  v: 1
  /** One for each sign-in: the time it began, a dash, and a random part. */
  id: string
  /** Counts this sign-in's tokens. */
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

export const isLive = (record: SessionRecord | undefined): record is SessionRecord => !!record && !record.ended

/** Tells tokens apart without looking at them: a cookie session has none. Two tabs may each reach the same `gen`. */
export const versionOf = (record: SessionRecord | undefined): string | undefined =>
  record && `${record.id}:${record.gen}:${record.receivedAt}`

export const beganAt = (record: SessionRecord | undefined): number => parseInt(record?.id ?? '') || 0

export const randomId = (): string => Math.random().toString(36).slice(2)

/** A sign-in with no token yet. It begins after the given ones, even if the clock was set back. */
export const blankRecord = (run: string | undefined, ...earlier: (SessionRecord | undefined)[]): SessionRecord => ({
  v: 1,
  id: `${Math.max(Date.now(), ...earlier.map((record) => beganAt(record) + 1))}-${randomId()}`,
  gen: 0,
  run,
})

export const endedRecord = (
  { v, id, gen, userId, run }: SessionRecord,
  ended: SessionRecord['ended'],
  reason?: string,
): SessionRecord => ({ v, id, gen, userId, run, ended, reason })

export function withProfile(record: SessionRecord, profile: Profile): SessionRecord {
  const given = copyProfile(profile)
  return Object.keys(given).length ? { ...record, profile: { ...record.profile, ...given }, rev: (record.rev ?? 0) + 1 } : record
}

/** The sign-in's next generation. Stamps add lifetimes to the device's time, so a wrong clock changes nothing. */
export function withGrant(record: SessionRecord, grant: Grant, { slidingTtlMs }: Backend): SessionRecord {
  const now = Date.now()
  const lifetimeOf = ({ exp, iat }: Fields): number | undefined => positive((Number(exp) - (positive(iat) ?? NaN)) * 1000)
  const stamp = (ttlMs: number | undefined): number | undefined => ttlMs && now + ttlMs

  const claims = readClaims(grant.accessToken)
  const expiresAt = stamp(positive(grant.accessTtlMs) ?? slidingTtlMs ?? lifetimeOf(claims))
  const hintAt = positive(grant.accessExpiresAt) ?? positive(Number(claims.exp) * 1000) ?? 0
  const refreshToken = grant.refreshToken ?? record.refreshToken
  const isRotated = refreshToken !== record.refreshToken
  return withProfile(
    {
      ...record,
      gen: record.gen + 1,
      userId: record.userId ?? userIdOf(grant),
      ended: undefined,
      reason: undefined,
      accessToken: grant.accessToken,
      refreshToken,
      receivedAt: now,
      expiresAt,
      hintAt: !expiresAt && hintAt > now ? hintAt : undefined,
      refreshExpiresAt:
        stamp(positive(grant.refreshTtlMs)) ?? (isRotated ? stamp(lifetimeOf(readClaims(refreshToken))) : record.refreshExpiresAt),
    },
    grant,
  )
}

/** Undefined for junk, and for a format that this release does not know. */
export function parseRecord(text: unknown, needsToken: boolean): SessionRecord | undefined {
  const record = fieldsOf(isString(text) && parseBody(text))
  const allAre = (test: (value: unknown) => boolean, ...values: unknown[]): boolean =>
    values.every((value) => value === undefined || test(value))
  const isValid =
    record.v === 1 &&
    isString(record.id) &&
    Number.isInteger(record.gen) &&
    (!needsToken || record.ended || record.accessToken) &&
    allAre(isToken, record.accessToken, record.refreshToken) &&
    allAre(isString, record.userId, record.run, record.ended, record.reason) &&
    allAre(Number.isFinite, record.receivedAt, record.expiresAt, record.hintAt, record.refreshExpiresAt, record.rev) &&
    allAre(isProfile, record.profile)
  return isValid ? (record as unknown as SessionRecord) : undefined
}
