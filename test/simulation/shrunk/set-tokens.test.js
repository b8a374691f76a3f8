// Where `setTokens` meets other writes. Each scenario once broke an invariant.
import { test } from 'vitest'
import { checkInManyOrders } from '../check.js'

test('the later of two calls stands, though its read of storage finished first', () =>
  checkInManyOrders({
    setup: { storage: 'database', cookie: true },
    steps: [{ do: 'signIn' }, { do: 'setTokens' }, { do: 'setTokens' }, { do: 'request', afterMs: 1000 }],
  }))

test('a new refresh token outranks two refreshes that its tab had not heard of', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }] },
    steps: [
      { do: 'signIn' },
      { do: 'refresh', afterMs: 2050 },
      { do: 'refresh', afterMs: 10 },
      { do: 'setTokens', afterMs: 10, tab: 1, gives: 'both' },
    ],
  }))

test("of two tabs' new refresh tokens the later stands, though the other tab had refreshed", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], refreshTtlMs: 100000 },
    steps: [
      { do: 'signIn' },
      { do: 'refresh', afterMs: 2050 },
      { do: 'setTokens', afterMs: 50, gives: 'both' },
      { do: 'setTokens', afterMs: 10, tab: 1, gives: 'both' },
    ],
  }))

test('a sign-in that a slow tab brings back after a stale sign-out keeps its newest tokens', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 100 }, { storageLagMs: 1000 }], accessTtlMs: 3600000 },
    steps: [
      { do: 'signIn' },
      { do: 'signIn', afterMs: 2050 },
      { do: 'setProfile', tab: 2 },
      { do: 'setTokens' },
      { do: 'signOut', tab: 2 },
    ],
  }))

test("setTokens does not undo a dialog's login that came after it", () =>
  checkInManyOrders({
    setup: { tabs: [{}], storage: 'database', refresh: 'none', reauthenticates: true, tellsLifetimes: false },
    steps: [
      { do: 'exchange', user: 'bob' },
      { do: 'dialog', answer: 'bob', takesMs: 1000 },
      { do: 'request', afterMs: 61100, downMs: 100 },
      { do: 'setTokens', afterMs: 1100 },
    ],
  }))

test("setTokens does not undo a later dialog's login in a tab that had not heard of it", () =>
  checkInManyOrders({
    setup: {
      tabs: [{}, { storageLagMs: 1000 }, { storageLagMs: 1000 }],
      refresh: 'none',
      killsOldTokens: true,
      reauthenticates: true,
    },
    steps: [
      { do: 'signIn' },
      { do: 'dialog', afterMs: 2010, answer: 'alice' },
      { do: 'setTokens' },
      { do: 'request', afterMs: 10, tab: 2 },
      { do: 'request', tab: 1, authMode: 'optional' },
    ],
  }))

test("a thawed tab's call does not put an expired refresh token over the one that replaced it", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], storage: 'database', killsOldTokens: true },
    steps: [
      { do: 'signIn' },
      { do: 'request' },
      { do: 'signIn' },
      { do: 'setTokens', afterMs: 300, tab: 1 },
      { do: 'request', afterMs: 200 },
      { do: 'freeze', tab: 1, forMs: 60000 },
      { do: 'jumpClock', byMs: 90000000 },
    ],
  }))

test('a call whose read of storage was answered before its tab froze reads again', () =>
  checkInManyOrders({
    setup: {
      tabs: [{ messageLagMs: 1000 }, { storageLagMs: 1000 }, { storageLagMs: 1000, messageLagMs: 1000 }],
      storage: 'database',
      killsOldTokens: true,
    },
    steps: [
      { do: 'signIn' },
      { do: 'setTokens', afterMs: 2300, tab: 1 },
      { do: 'request', tab: 1, downMs: 1000 },
      { do: 'request', afterMs: 150, tab: 2 },
      { do: 'freeze', tab: 1, forMs: 60000 },
      { do: 'jumpClock', byMs: 90000000 },
    ],
  }))

test("a dialog's refresh token outranks that of an earlier call in another tab", () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], reauthenticates: true },
    steps: [
      { do: 'network', upMs: 1000 },
      { do: 'signIn' },
      { do: 'expire' },
      { do: 'dialog', answer: 'alice', takesMs: 100 },
      { do: 'request', downMs: 100 },
      { do: 'setTokens', afterMs: 1000, tab: 1, gives: 'both' },
      { do: 'jumpClock', afterMs: 100, byMs: 90000000 },
    ],
  }))

test('a call that storage refused does not shorten the life of a refresh cookie that was renewed since', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], cookie: true, accessTtlMs: 5000, refreshTtlMs: 100000 },
    steps: [
      { do: 'signIn' },
      { do: 'storageFault', fault: 'full' },
      { do: 'request', afterMs: 5000 },
      { do: 'setTokens', afterMs: 100 },
      { do: 'load', afterMs: 5100 },
      { do: 'request' },
    ],
  }))
