// Where a page could show one user while the browser sends another's cookie. Each scenario once broke an invariant.
import { test } from 'vitest'
import { checkInManyOrders } from '../check.js'

test("a slow tab's refresh does not put an earlier sign-in in the place of the cookie's", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], cookie: 'session' },
    steps: [
      { do: 'signIn' },
      { do: 'exchange', afterMs: 2050 },
      { do: 'signIn', user: 'bob' },
      { do: 'request', tab: 1, path: '/stubborn' },
    ],
  }))

test('a tab does not take in a slow write of the user whose cookie it has replaced', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], storage: 'database', cookie: 'session', tellsLifetimes: false },
    steps: [
      { do: 'signIn', user: 'bob' },
      { do: 'signIn', afterMs: 10, tab: 1 },
    ],
  }))

test('a request that follows signIn while storage is loading does not go as the stored user', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }], storage: 'database', cookie: 'session' },
    steps: [
      { do: 'signIn' },
      { do: 'load', afterMs: 2000 },
      { do: 'signIn', afterMs: 50, user: 'bob' },
      { do: 'request' },
    ],
  }))

test("an overruled reply's cookie is noticed after the clock was set back", () =>
  checkInManyOrders({
    setup: { cookie: 'session', accessTtlMs: 3600000 },
    steps: [
      { do: 'signIn' },
      { do: 'exchange', user: 'bob', takesMs: 15000 },
      { do: 'jumpClock', byMs: -3600000 },
      { do: 'signIn' },
    ],
  }))

test('and when it came during another exchange, which then failed', () =>
  checkInManyOrders({
    setup: { cookie: 'session', accessTtlMs: 3600000 },
    steps: [
      { do: 'exchange', user: 'bob', takesMs: 1000 },
      { do: 'signIn', afterMs: 10 },
      { do: 'exchange', takesMs: 6000, gives: 'failure' },
    ],
  }))

test('and when it crossed a sign-in that its tab had not heard of', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], cookie: 'session', accessTtlMs: 3600000 },
    steps: [
      { do: 'exchange', tab: 1, user: 'bob', takesMs: 1000 },
      { do: 'signIn', tab: 1, user: 'bob' },
      { do: 'signIn', afterMs: 100 },
    ],
  }))

test('so is the cookie of a refresh that crossed such a sign-in', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], cookie: 'session', accessTtlMs: 3600000 },
    steps: [
      { do: 'signIn' },
      { do: 'network', downMs: 100, afterMs: 2000 },
      { do: 'refresh', tab: 1 },
      { do: 'signIn', user: 'bob', afterMs: 50 },
    ],
  }))

test('and that of a dialog which is answered after the app has signed in someone else', () =>
  checkInManyOrders({
    setup: { cookie: 'session', reauthenticates: true, accessTtlMs: 3600000 },
    steps: [{ do: 'dialog', answer: 'bob', takesMs: 10000 }, { do: 'request' }, { do: 'signIn', afterMs: 200 }],
  }))

test('a refresh that was done before a change of user signs nobody out', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], cookie: 'session' },
    steps: [
      { do: 'signIn' },
      { do: 'refresh', afterMs: 2050 },
      { do: 'signOut', afterMs: 10, tab: 1 },
      { do: 'signIn', tab: 1, user: 'bob' },
    ],
  }))

test("other tabs stop at an overruled reply's cookie while a later exchange is still under way", () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], cookie: 'session' },
    steps: [
      { do: 'exchange', tab: 1, user: 'bob', takesMs: 15000 },
      { do: 'exchange', tab: 1 },
      { do: 'exchange', tab: 1, takesMs: 45000 },
      { do: 'request', afterMs: 18000 },
    ],
  }))

test('a refresh that only seems recent, as the clock was set back, signs nobody out', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], cookie: 'session' },
    steps: [
      { do: 'exchange', user: 'bob' },
      { do: 'request', afterMs: 50000, tab: 1 },
      { do: 'jumpClock', afterMs: 1000, byMs: -70000 },
      { do: 'exchange', afterMs: 61000 },
    ],
  }))

test("a late dialog's cookie is noticed though the sign-in went on under its old marker", () =>
  checkInManyOrders({
    setup: { cookie: 'session', reauthenticates: true },
    steps: [
      { do: 'signIn' },
      { do: 'dialog', answer: 'bob', takesMs: 15000 },
      { do: 'revoke' },
      { do: 'request', upMs: 1000, downMs: 15000 },
      { do: 'refresh' },
      { do: 'signIn', afterMs: 50 },
    ],
  }))

test('a sign-in counts as later than the refresh before it, after the clock was set back', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], storage: 'database', cookie: 'session' },
    steps: [
      { do: 'signIn' },
      { do: 'refresh', afterMs: 7000, tab: 1 },
      { do: 'jumpClock', afterMs: 1000, byMs: -70000 },
      { do: 'exchange', user: 'bob' },
      { do: 'jumpClock', byMs: 70000 },
    ],
  }))

test('a dialog that sets its cookie after an unstored sign-in of another user signs the tabs out', () =>
  checkInManyOrders({
    setup: {
      tabs: [{}, {}, {}],
      refresh: 'none',
      cookie: 'session',
      slides: true,
      reauthenticates: true,
      accessTtlMs: 3600000,
    },
    steps: [
      { do: 'signIn' },
      { do: 'wait', afterMs: 2000 },
      { do: 'signIn', user: 'bob', remember: false },
      { do: 'dialog', answer: 'bob', takesMs: 6000 },
      { do: 'storageFault', afterMs: 5000, fault: 'broken' },
      { do: 'request', afterMs: 5000, tab: 2, path: '/stubborn' },
      { do: 'signIn', afterMs: 5000, user: 'alice', remember: false },
    ],
  }))

test("a late refresh is judged by the sign-in that the tabs show, where the marker is another's", () =>
  checkInManyOrders(
    {
      setup: {
        tabs: [{ storageLagMs: 100 }, { storageLagMs: 100 }],
        storage: 'database',
        cookie: 'session',
        tellsLifetimes: false,
      },
      steps: [
        { do: 'signIn' },
        { do: 'wait', afterMs: 2000 },
        { do: 'load' },
        { do: 'network', fault: 'none', upMs: 1000 },
        { do: 'refresh', afterMs: 10 },
        { do: 'setTokens', afterMs: 50, gives: 'access' },
        { do: 'request', afterMs: 50, path: '/orders', downMs: 10 },
        { do: 'signIn', afterMs: 50, user: 'bob' },
        { do: 'signIn', tab: 1, user: 'alice', remember: false },
      ],
    },
    { orders: 40 },
  ))
