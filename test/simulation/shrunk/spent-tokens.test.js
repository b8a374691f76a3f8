// Where a tab sent a refresh token that another had spent. Each scenario once broke an invariant.
import { test } from 'vitest'
import { checkInManyOrders } from '../check.js'

test('a tab that thaws and writes back its profile does not go on to spend the older token', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, { storageLagMs: 100 }], killsOldTokens: true },
    steps: [
      { do: 'signIn' },
      { do: 'setProfile', afterMs: 50000 },
      { do: 'request', tab: 1 },
      { do: 'request', upMs: 10 },
      { do: 'expire', afterMs: 50 },
      { do: 'request', tab: 1 },
      { do: 'freeze', forMs: 60000 },
    ],
  }))

test("a late answer that is stored during another tab's read is not missed by it", () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], storage: 'database' },
    steps: [
      { do: 'signIn' },
      { do: 'request', afterMs: 5000, upMs: 1000, downMs: 45000 },
      { do: 'expire' },
      { do: 'request', afterMs: 100, tab: 1, downMs: 1000 },
      { do: 'network', downMs: 45000 },
      { do: 'signOut', afterMs: 50000 },
    ],
  }))

test('a tab that thaws does not take its storage for hung, and spend the token that it had', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], storage: 'database' },
    steps: [
      { do: 'signIn' },
      { do: 'expire', afterMs: 2010 },
      { do: 'request', downMs: 100 },
      { do: 'request', afterMs: 60, tab: 1, downMs: 45000 },
      { do: 'freeze', afterMs: 50, tab: 1, forMs: 60000 },
    ],
  }))

test('an answer that comes after its turn has ended still keeps a slow tab from the old token', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], killsOldTokens: true },
    steps: [
      { do: 'signIn', tab: 1 },
      { do: 'network', downMs: 45000 },
      { do: 'refresh' },
      { do: 'request', afterMs: 100, tab: 1, downMs: 45000 },
    ],
  }))

test("a refresh still counts if a slow tab's write displaces its sign-in for a while", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, { storageLagMs: 1000 }] },
    steps: [
      { do: 'signIn' },
      { do: 'signIn', afterMs: 2050 },
      { do: 'expire' },
      { do: 'request', tab: 1 },
      { do: 'load' },
      { do: 'request' },
    ],
  }))

test("a sign-in that a slow tab's write displaced comes back with its newest refresh token", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, { storageLagMs: 1000 }] },
    steps: [
      { do: 'signIn' },
      { do: 'signIn', afterMs: 2050 },
      { do: 'expire' },
      { do: 'request', tab: 1 },
      { do: 'load', afterMs: 60 },
      { do: 'request' },
      { do: 'expire' },
      { do: 'request', tab: 1 },
      { do: 'setTokens', afterMs: 50 },
    ],
  }))

test('a tab that thaws and writes back older tokens while it takes the lock does not send them', () =>
  checkInManyOrders(
    {
      setup: { tabs: [{}, { storageLagMs: 1000 }, {}], refreshTtlMs: 100000 },
      steps: [
        { do: 'signIn' },
        { do: 'refresh', afterMs: 2000 },
        { do: 'refresh', tab: 1 },
        { do: 'freeze', afterMs: 50, tab: 1, forMs: 60000 },
        { do: 'request', path: '/stubborn', upMs: 10 },
        { do: 'storageFault', tab: 2, fault: 'broken' },
        { do: 'setTokens', tab: 2 },
      ],
    },
    { orders: 50 },
  ))
