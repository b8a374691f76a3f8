// Where a slow tab writes over a sign-out. Each scenario once broke an invariant.
import { expect, test } from 'vitest'
import { check, checkInManyOrders } from '../check.js'

test('slow writes of earlier sign-ins do not undo a cookie sign-out', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], storage: 'database', cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'jumpClock', byMs: 3600000, afterMs: 2050 },
      { do: 'signIn' },
      { do: 'signIn' },
      { do: 'getToken', tab: 1 },
      { do: 'signOut', afterMs: 50, tab: 1 },
    ],
  }))

test('nor does one that follows a sign-in made in the same moment', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, {}], storage: 'database', cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'refresh' },
      { do: 'signIn', tab: 1 },
      { do: 'signIn', afterMs: 50 },
      { do: 'signOut', tab: 2 },
    ],
  }))

test('a tab that was loaded after a cookie sign-out takes in no record from before it', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'refresh', tab: 1 },
      { do: 'freeze', afterMs: 50, tab: 1, forMs: 8000 },
      { do: 'setProfile' },
      { do: 'signOut' },
      { do: 'load' },
    ],
  }))

test('a cookie sign-out ends a sign-in of the same moment, after the clock was set back', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], storage: 'memory', cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'expire' },
      { do: 'request' },
      { do: 'signIn', tab: 1 },
      { do: 'jumpClock', byMs: -3600000 },
      { do: 'signOut', afterMs: 50 },
    ],
  }))

test("a tab keeps its own sign-out in mind through the next user's", () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}, { storageLagMs: 1000 }] },
    steps: [
      { do: 'signIn' },
      { do: 'signOut', afterMs: 2000 },
      { do: 'signIn' },
      { do: 'signOut', tab: 1 },
      { do: 'setProfile', tab: 2 },
    ],
  }))

test('a sign-out reaches a tab that wrote over it, though its own tab can no longer read', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], accessTtlMs: 5000 },
    steps: [
      { do: 'signIn' },
      { do: 'request', downMs: 1000 },
      { do: 'request', afterMs: 5000, tab: 1 },
      { do: 'signOut' },
      { do: 'storageFault', afterMs: 1000, fault: 'broken' },
    ],
  }))

test("a tab keeps its own sign-out in mind through another's, within the lag of one write", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 100 }, {}] },
    steps: [
      { do: 'signIn' },
      { do: 'signOut' },
      { do: 'signIn', afterMs: 50 },
      { do: 'signOut', afterMs: 50, tab: 2 },
      { do: 'setProfile', tab: 1 },
    ],
  }))

test('a write that was waiting when its tab heard of a sign-out does not remove the next sign-in', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], storage: 'database' },
    steps: [
      { do: 'signIn' },
      { do: 'setProfile', afterMs: 2050, tab: 1 },
      { do: 'signOut', afterMs: 110 },
      { do: 'signIn', afterMs: 210 },
    ],
  }))

test('a clock that jumps forward does not make a slow sign-in a reason to undo a sign-out', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, { messageLagMs: 1000 }], storage: 'database' },
    steps: [
      { do: 'signIn', tab: 1 },
      { do: 'signIn', afterMs: 60, tab: 2 },
      { do: 'setProfile' },
      { do: 'jumpClock', byMs: 3600000 },
      { do: 'signOut' },
    ],
  }))

test('a silent login after a sign-out is a new sign-in, which the other tabs follow', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], reauthenticates: true },
    steps: [
      { do: 'signIn' },
      { do: 'dialog', answer: 'alice' },
      { do: 'signOut' },
      { do: 'setProfile', tab: 1 },
      { do: 'load' },
      { do: 'request', afterMs: 2050 },
    ],
  }))

test("a dialog's login that replaces another tab's new cookie signs the tabs out", () =>
  checkInManyOrders({
    setup: {
      tabs: [{}, { storageLagMs: 100 }],
      refresh: 'none',
      cookie: 'session',
      reauthenticates: true,
      accessTtlMs: 3600000,
    },
    steps: [
      { do: 'signIn' },
      { do: 'expire' },
      { do: 'dialog', answer: 'alice' },
      { do: 'request', afterMs: 5000, tab: 1, upMs: 100, downMs: 10 },
      { do: 'signIn', afterMs: 100, user: 'bob' },
      { do: 'close', afterMs: 1000 },
    ],
  }))

test('a sign-out in a tab that has just lost its sign-in ends that one, should it come back', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, { storageLagMs: 1000 }], tellsLifetimes: false },
    steps: [
      { do: 'signIn' },
      { do: 'wait', afterMs: 2000 },
      { do: 'signIn', afterMs: 50, tab: 2, user: 'alice', remember: false },
      { do: 'setTokens', afterMs: 50, gives: 'access' },
      { do: 'signOut', tab: 1 },
      { do: 'signOut', afterMs: 50 },
      { do: 'setProfile', tab: 2 },
    ],
  }))

test('a sign-in that was signed out does not replace another that began in the same millisecond', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}, {}] },
    steps: [
      { do: 'exchange' },
      { do: 'signIn', tab: 2 },
      { do: 'setProfile', tab: 1 },
      { do: 'signOut' },
      { do: 'signIn', tab: 1 },
    ],
  }))

test("a disposed tab's write does not bring a sign-in back to the tab that signed out of it", () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 100 }, { storageLagMs: 1000 }, { storageLagMs: 1000 }] },
    steps: [
      { do: 'signIn' },
      { do: 'jumpClock', afterMs: 2050, byMs: 3600000 },
      { do: 'network', downMs: 15000 },
      { do: 'signIn', tab: 2 },
      { do: 'request' },
      { do: 'setTokens', tab: 1 },
      { do: 'exchange', afterMs: 100, tab: 1 },
      { do: 'network', afterMs: 50 },
      { do: 'dispose', afterMs: 50 },
      { do: 'signOut', tab: 1 },
    ],
  }))

test('a sign-in that one tab signed out of and replaced does not come back through a slow tab', async () => {
  const run = await check({
    setup: { tabs: [{ storageLagMs: 100 }, { storageLagMs: 1000 }, {}] },
    steps: [
      { do: 'signIn' },
      { do: 'exchange', afterMs: 2000, tab: 1 },
      { do: 'setTokens' },
      { do: 'setTokens', afterMs: 50, tab: 2 },
      { do: 'signOut' },
      { do: 'signIn' },
      { do: 'signIn', user: 'bob' },
    ],
  })
  expect(run.all('rested').map(({ user }) => user)).toEqual(['bob', 'bob', 'bob'])
})
