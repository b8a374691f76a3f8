// Where storage refuses a call, in one tab of several. Each scenario once broke an invariant.
import { test } from 'vitest'
import { checkInManyOrders } from '../check.js'

test('a sign-in that storage refused ends the last one in other tabs, whose refresh token is spent', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}] },
    steps: [
      { do: 'signIn' },
      { do: 'network', downMs: 1000 },
      { do: 'storageFault', fault: 'broken' },
      { do: 'refresh' },
      { do: 'signIn', afterMs: 10 },
      { do: 'request', afterMs: 50000, tab: 1 },
    ],
  }))

test('the same, where those tabs hold an access token that seems good', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], killsOldTokens: true, accessTtlMs: 3600000 },
    steps: [
      { do: 'signIn' },
      { do: 'network', downMs: 100 },
      { do: 'storageFault', fault: 'broken' },
      { do: 'refresh' },
      { do: 'signIn', afterMs: 50 },
    ],
  }))

test('the same, where the refresh answers after its timeout', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}, {}] },
    steps: [
      { do: 'signIn' },
      { do: 'expire' },
      { do: 'network', downMs: 10000 },
      { do: 'request', tab: 2 },
      { do: 'storageFault', tab: 2, fault: 'broken' },
      { do: 'signIn', afterMs: 50, tab: 2 },
    ],
  }))

test('a sign-out that storage refused reaches the tab that would spend the token again', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}] },
    steps: [
      { do: 'signIn' },
      { do: 'storageFault', afterMs: 61050, tab: 1, fault: 'broken' },
      { do: 'request', tab: 1 },
      { do: 'signOut', tab: 1 },
    ],
  }))

test('a token that a full storage refused reaches a tab that has yet to hear of the sign-in', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}, {}] },
    steps: [
      { do: 'signIn', tab: 1 },
      { do: 'request', tab: 2, path: '/stubborn', downMs: 10 },
      { do: 'storageFault', afterMs: 10, tab: 2, fault: 'full' },
    ],
  }))

test('a token that a broken storage refused reaches a tab that has yet to hear of the sign-in', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }] },
    steps: [
      { do: 'signIn' },
      { do: 'storageFault', fault: 'broken' },
      { do: 'refresh' },
      { do: 'refresh', afterMs: 10000, tab: 1 },
    ],
  }))

test("a tab's later token is not replaced by an earlier one from a tab that has counted further", () =>
  checkInManyOrders({
    setup: {
      tabs: [{ storageLagMs: 100 }, { messageLagMs: 100 }],
      storage: 'database',
      refresh: 'fixed',
      refreshTtlMs: 100000,
    },
    steps: [
      { do: 'signIn' },
      { do: 'storageFault', afterMs: 100, fault: 'broken' },
      { do: 'refresh', afterMs: 31100 },
      { do: 'load', afterMs: 60, tab: 1 },
      { do: 'refresh', afterMs: 31000 },
      { do: 'request', afterMs: 100, tab: 1 },
    ],
  }))

test('the end of a stored sign-in does not end one that storage never took', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], refreshTtlMs: 100000 },
    steps: [
      { do: 'signOut', tab: 1 },
      { do: 'jumpClock', byMs: -3600000 },
      { do: 'storageFault', fault: 'broken' },
      { do: 'signIn', tab: 1 },
      { do: 'signIn', afterMs: 10000 },
    ],
  }))

test('the same, where that end came by message', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}, { storageLagMs: 1000 }], storage: 'database', refreshTtlMs: 100000 },
    steps: [
      { do: 'storageFault', tab: 2, fault: 'broken' },
      { do: 'signIn' },
      { do: 'storageFault', afterMs: 50000, fault: 'broken' },
      { do: 'signIn', tab: 2 },
      { do: 'request', afterMs: 50000 },
    ],
  }))

test('tabs agree on the profile where one stored a change and another could only send its own', () =>
  checkInManyOrders({
    setup: {
      tabs: [{ storageLagMs: 100 }, { storageLagMs: 1000, messageLagMs: 1000 }],
      storage: 'database',
      cookie: 'session',
    },
    steps: [
      { do: 'signIn' },
      { do: 'setProfile', tab: 1, afterMs: 2000 },
      { do: 'expire' },
      { do: 'storageFault', fault: 'full' },
      { do: 'request', downMs: 10 },
      { do: 'request', afterMs: 60 },
    ],
  }))

test("a failed write's removal is dropped once a later write has succeeded", () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000, messageLagMs: 1000 }, {}], storage: 'database', refresh: 'none' },
    steps: [
      { do: 'signIn' },
      { do: 'setProfile', afterMs: 2050 },
      { do: 'request', afterMs: 50, path: '/stubborn' },
      { do: 'storageFault', afterMs: 300, fault: 'full' },
      { do: 'signIn', afterMs: 100, tab: 1 },
      { do: 'network', afterMs: 50 },
    ],
  }))

test('tabs do not write back and forth over an expiry that only a sent record shows', () =>
  checkInManyOrders(
    {
      setup: { tabs: [{}, {}], cookie: true, refreshTtlMs: 100000 },
      steps: [
        { do: 'signIn' },
        { do: 'setProfile', afterMs: 7000, tab: 1 },
        { do: 'storageFault', fault: 'broken' },
        { do: 'signIn', user: 'bob' },
        { do: 'exchange', tab: 1, user: 'bob', takesMs: 100 },
      ],
    },
    { orders: 30 },
  ))

test("a sent renewal does not take back the refresh cookie's longer life", () =>
  checkInManyOrders(
    {
      setup: { tabs: [{}, {}, {}], cookie: true, slides: true, renewsByHeader: true, refreshTtlMs: 100000 },
      steps: [
        { do: 'signIn' },
        { do: 'storageFault', afterMs: 2000, tab: 1, fault: 'broken' },
        { do: 'request', afterMs: 50000, authMode: 'optional', upMs: 10 },
        { do: 'request', tab: 1, upMs: 10 },
        { do: 'setProfile', afterMs: 5000 },
      ],
    },
    { orders: 30 },
  ))
