// Where a session ended with no cause. Each scenario once broke an invariant.
import { test } from 'vitest'
import { checkInManyOrders } from '../check.js'

test("a slow tab's refusal does not end a sign-in made after the clock was set back", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }] },
    steps: [
      { do: 'signIn' },
      { do: 'signOut', afterMs: 2050 },
      { do: 'jumpClock', byMs: -3600000 },
      { do: 'load' },
      { do: 'signIn' },
      { do: 'request', tab: 1 },
    ],
  }))

test('a cookie sign-out that storage refused does not end a sign-in made after the clock was set back', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 100 }], cookie: true },
    steps: [
      { do: 'storageFault', tab: 1, fault: 'full' },
      { do: 'signOut', tab: 1 },
      { do: 'jumpClock', afterMs: 10000, byMs: -3600000 },
      { do: 'signIn' },
    ],
  }))

test("a newer cookie does not expire with the last one's lifetime", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 10 }], cookie: true, accessTtlMs: 3600000, refreshTtlMs: 100000 },
    steps: [{ do: 'signIn' }, { do: 'refresh', afterMs: 50000, tab: 1 }, { do: 'signIn', user: 'bob' }],
  }))

test('the refusal of an old token does not end a session whose user has set a newer cookie', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], storage: 'memory', cookie: true },
    steps: [
      { do: 'network', fault: 'lost' },
      { do: 'signIn', tab: 1 },
      { do: 'request', afterMs: 31000, tab: 1 },
      { do: 'signIn' },
    ],
  }))

test('a tab that loads during a sign-out does not remove the next sign-in', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 100 }, { storageLagMs: 100 }], storage: 'database' },
    steps: [
      { do: 'signIn' },
      { do: 'signOut', afterMs: 2050, tab: 2 },
      { do: 'load', tab: 1 },
      { do: 'signIn', afterMs: 50, tab: 2 },
    ],
  }))

test('session.refresh() does not end a session whose refresh token lapses meanwhile', () =>
  checkInManyOrders({
    setup: { tabs: [{}], accessTtlMs: 3600000, refreshTtlMs: 100000 },
    steps: [
      { do: 'signIn' },
      { do: 'network', afterMs: 41100, fault: '503', downMs: 6000 },
      { do: 'refresh' },
      { do: 'freeze', afterMs: 50, forMs: 60000 },
    ],
  }))

test('a launch whose storage times out does not restore a cookie and then sign out of it', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }], storage: 'database', cookie: true },
    steps: [{ do: 'signOut' }, { do: 'signIn' }, { do: 'load' }, { do: 'freeze', forMs: 60000 }],
  }))

test("a slow tab does not expire a sign-in that another's launch has restored from the cookie", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'setProfile', afterMs: 3000 },
      { do: 'jumpClock', byMs: 90000000 },
      { do: 'load', afterMs: 100 },
    ],
  }))

test('the same, with a request in the slow tab', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'jumpClock', afterMs: 2050, byMs: 90000000 },
      { do: 'refresh' },
      { do: 'request', tab: 1 },
      { do: 'load' },
    ],
  }))

test('the same, with a step-up in the slow tab', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'request', afterMs: 2000, tab: 1, path: '/pay', downMs: 100 },
      { do: 'jumpClock', afterMs: 50, byMs: 90000000 },
      { do: 'load' },
    ],
  }))

test('the same, with a request in the tab that launched first', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 100 }, {}], cookie: true, refreshTtlMs: 100000 },
    steps: [
      { do: 'signIn' },
      { do: 'jumpClock', afterMs: 2050, byMs: 3600000 },
      { do: 'load', tab: 1 },
      { do: 'request' },
    ],
  }))

test("a tab does not expire a session while another's refresh may still answer", () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}, { storageLagMs: 1000 }], accessTtlMs: 5000 },
    steps: [
      { do: 'network', downMs: 10000 },
      { do: 'signIn' },
      { do: 'request', afterMs: 5000 },
      { do: 'jumpClock', byMs: 90000000 },
      { do: 'setProfile' },
    ],
  }))

test('a sign-in that an earlier one displaces for a moment keeps its sliding expiry', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, { storageLagMs: 1000 }], refresh: 'none', slides: true },
    steps: [
      { do: 'signIn' },
      { do: 'request', afterMs: 1010, tab: 1, downMs: 1000 },
      { do: 'signIn', afterMs: 100 },
      { do: 'exchange', afterMs: 1000 },
      { do: 'exchange', tab: 2, takesMs: 1000 },
      { do: 'request', tab: 2, afterMs: 1000, downMs: 1100 },
    ],
  }))

test('a refusal that waits in vain for its turn does not end a sign-in whose cookie is new', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 10 }, {}], storage: 'memory', cookie: true },
    steps: [
      { do: 'network', fault: 'silent' },
      { do: 'signIn' },
      { do: 'request', afterMs: 50, upMs: 100 },
      { do: 'load', tab: 2 },
      { do: 'exchange', tab: 2, takesMs: 6000 },
    ],
  }))

test('a tab that thaws does not put an earlier user back, though no open tab saw that one replaced', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, {}] },
    steps: [
      { do: 'signIn' },
      { do: 'setTokens', afterMs: 2000 },
      { do: 'expire' },
      { do: 'freeze', tab: 2, forMs: 60000 },
      { do: 'request', tab: 1 },
      { do: 'signIn', afterMs: 10 },
      { do: 'load', tab: 1 },
      { do: 'signIn', afterMs: 31000, tab: 1, user: 'bob' },
      { do: 'load' },
    ],
  }))

test('a sign-in during a step-up reaches a tab that wrote a newer cookie marker', () =>
  checkInManyOrders({
    setup: { tabs: [{}, {}], storage: 'memory', cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'dialog', takesMs: 45000 },
      { do: 'request', afterMs: 50, tab: 1, path: '/pay' },
      { do: 'signIn' },
      { do: 'exchange', tab: 1, takesMs: 10000 },
      { do: 'refresh' },
      { do: 'revoke' },
    ],
  }))

test('tabs do not write two sign-ins back and forth after the clock was set back and then forward', () =>
  checkInManyOrders({
    setup: { tabs: [{ messageLagMs: 100 }, {}], storage: 'database', tellsLifetimes: false },
    steps: [
      { do: 'signIn' },
      { do: 'jumpClock', byMs: -70000 },
      { do: 'signIn', afterMs: 50 },
      { do: 'jumpClock', byMs: 90000000 },
    ],
  }))

test('a cancelled dialog does not end a sign-in that another tab has brought back, although a route refuses its token', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, {}], storage: 'database', reauthenticates: true },
    steps: [
      { do: 'signIn' },
      { do: 'revoke', afterMs: 2050 },
      { do: 'request' },
      { do: 'dialog', takesMs: 1000 },
      { do: 'exchange', afterMs: 200 },
      { do: 'request', tab: 1, path: '/stubborn' },
    ],
  }))

test("a thawed tab does not write its sliding expiry time over another's refresh", () =>
  checkInManyOrders(
    {
      setup: { tabs: [{}, { storageLagMs: 1000 }], slides: true, accessTtlMs: 5000 },
      steps: [
        { do: 'signIn', tab: 1 },
        { do: 'request', tab: 1 },
        { do: 'request', tab: 1 },
        { do: 'freeze', tab: 1, forMs: 8000 },
        { do: 'refresh' },
      ],
    },
    { orders: 10 },
  ))

test("two tabs that each take the other's sign-in for one from before a clock change come to rest", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }, {}], renewsByHeader: true, refreshTtlMs: 100000 },
    steps: [
      { do: 'signIn' },
      { do: 'wait', afterMs: 2000 },
      { do: 'dialog', afterMs: 31000, answer: 'alice' },
      { do: 'exchange', afterMs: 31000, user: 'alice', takesMs: 1000, gives: 'grant' },
      { do: 'request', afterMs: 1000, path: '/guests', authMode: 'optional' },
      { do: 'signOut', afterMs: 10 },
      { do: 'jumpClock', byMs: -70000 },
      { do: 'signIn', user: 'alice' },
    ],
  }))

test("a dialog's refresh token outranks two refreshes that its tab had not heard of", () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], reauthenticates: true },
    steps: [
      { do: 'signIn' },
      { do: 'dialog', afterMs: 2000, answer: 'alice' },
      { do: 'refresh' },
      { do: 'refresh', afterMs: 50 },
      { do: 'refresh', tab: 1 },
      { do: 'load' },
    ],
  }))

test('a reply that slides the expiry does not hide that the cookie is a newer one', () =>
  checkInManyOrders({
    setup: { tabs: [{}, { storageLagMs: 1000 }], storage: 'memory', cookie: true, slides: true },
    steps: [
      { do: 'signIn' },
      { do: 'request', afterMs: 2050, tab: 1, downMs: 15000 },
      { do: 'signIn' },
      { do: 'network', fault: 'silent' },
      { do: 'revoke' },
      { do: 'refresh' },
      { do: 'request', tab: 1 },
    ],
  }))

test('tabs do not write two sign-ins of one millisecond back and forth', () =>
  checkInManyOrders({
    setup: { tabs: [{ storageLagMs: 1000 }, { storageLagMs: 100 }, {}], refresh: 'none' },
    steps: [
      { do: 'signIn' },
      { do: 'signIn', tab: 1 },
      { do: 'setProfile' },
      { do: 'setTokens', afterMs: 250, tab: 2 },
      { do: 'setTokens', afterMs: 100, tab: 2 },
    ],
  }))
