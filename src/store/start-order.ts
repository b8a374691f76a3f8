import { isRecent } from '../base/timers'
import { beganAt, type SessionRecord } from './record'

/** Longer than any write takes to reach another tab. */
const JUST_NOW_MS = 10_000

/** A start time that is still to come was taken before the clock was set back, and so before one of just now. */
const isFromBeforeSetBack = (one: SessionRecord, other: SessionRecord): boolean =>
  beganAt(one) > Date.now() + JUST_NOW_MS && isRecent(beganAt(other), JUST_NOW_MS)

/** Whether the start times say so, and a clock that was set back does not explain them. */
export const surelyBeganBefore = (one: SessionRecord, other: SessionRecord): boolean =>
  beganAt(one) < beganAt(other) && !isFromBeforeSetBack(other, one)

/** Whether the start times say so, or would have but for a clock that was set back. */
export const mayHaveBegunBefore = (one: SessionRecord, other: SessionRecord): boolean =>
  beganAt(one) < beganAt(other) || isFromBeforeSetBack(one, other)

/** Whether `one` began long ago, long before `other`, and has had no token since. A tab that thaws can write such a record. */
export const isLeftOverFromBefore = (one: SessionRecord, other: SessionRecord): boolean =>
  !isRecent(beganAt(one), JUST_NOW_MS) &&
  beganAt(one) + JUST_NOW_MS < beganAt(other) &&
  (one.receivedAt ?? Infinity) < beganAt(other) &&
  beganAt(other) <= Date.now()
