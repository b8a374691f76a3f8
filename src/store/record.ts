// The stored format. Released sessions must open for ever: docs/contributing/storage-format.md has the rules.
import { parseFields } from '../base/json'
import { isString } from '../base/values'
import { isProfile, isToken } from '../http/grant'
import type { Profile } from '../types/backend'
import type { SessionEvents } from '../types/events'

export type EndCause = SessionEvents['signedOut']['why']

export interface SessionRecord {
  v: 1
  /** One for each sign-in: the time it began, a dash, and a random part. */
  id: string
  /** The generation. It counts this sign-in's grants. */
  gen: number
  userId?: string
  username?: string
  /** The user is the host's account, such as WeChat's, whom a silent login would sign in again. */
  hostAccount?: true
  /** The first `apiUrl` of the app that signed in, resolved. */
  api?: string
  /** The platform's `runId`, after `remember: false`. */
  run?: string
  /** Set when the sign-in is over. Such a record holds no token and no profile, and tells other tabs why. */
  ended?: EndCause
  reason?: string
  /** The date of a sign-out, in the message that tells other tabs of it. */
  endedAt?: number
  accessToken?: string
  refreshToken?: string
  logoutHint?: string
  receivedAt?: number
  /** When `setTokens` or a prompt's login last gave the tokens. A refresh that began before that must not undo it. */
  setAt?: number
  expiresAt?: number
  /** The server's absolute expiry, where the lifetime is unknown or may be overstated. */
  hintAt?: number
  refreshExpiresAt?: number
  /** A refresh looked like success, but its reply could not be read. No other is made until the next grant. */
  refreshSpent?: true
  /** How many refreshes of this generation have failed in a row with an unknown answer, and when the first did. */
  failures?: { gen: number; count: number; since: number }
  profile?: Profile
  /** The revision. It counts changes of the profile. */
  rev?: number
}

export type MaybeRecord = SessionRecord | undefined

/** Tells tokens apart without looking at them: a cookie session has none. A renewal by header may keep the `gen`. */
export const isSameToken = (one: MaybeRecord, other: MaybeRecord): boolean =>
  one?.id === other?.id && one?.gen === other?.gen && one?.receivedAt === other?.receivedAt

export const beganAt = (record: MaybeRecord): number => parseInt(record?.id ?? '') || 0

/** A new sign-in, with no token yet. */
export const blankRecord = (at: number, run?: string): SessionRecord => ({
  v: 1,
  id: `${at}-${Math.random().toString(36).slice(2)}`,
  gen: 0,
  run,
})

/** The sign-in without its tokens and profile. */
export function bareRecord({ v, id, gen, userId, username, hostAccount, run }: SessionRecord): SessionRecord {
  return { v, id, gen, userId, username, hostAccount, run }
}

export const endedRecord = (record: SessionRecord, ended: EndCause, reason?: string): SessionRecord => ({
  ...bareRecord(record),
  ended,
  reason,
})

const allMissingOr = (test: (value: unknown) => boolean, values: unknown[]): boolean =>
  values.every((value) => value === undefined || test(value))

/** Undefined for junk, and for a format that this release does not know. */
export function parseRecord(text: unknown): MaybeRecord {
  const record = parseFields(text)
  const { userId, username, logoutHint, api, run, ended, reason } = record
  const { receivedAt, setAt, expiresAt, hintAt, refreshExpiresAt, endedAt, rev } = record
  const isValid =
    record.v === 1 &&
    isString(record.id) &&
    Number.isFinite(record.gen) &&
    allMissingOr(isToken, [record.accessToken, record.refreshToken]) &&
    allMissingOr(isString, [userId, username, logoutHint, api, run, ended, reason]) &&
    allMissingOr(Number.isFinite, [receivedAt, setAt, expiresAt, hintAt, refreshExpiresAt, endedAt, rev]) &&
    allMissingOr(isProfile, [record.profile])
  return isValid ? (record as unknown as SessionRecord) : undefined
}
