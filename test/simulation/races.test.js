// Orders of events that once broke an invariant, shrunk. `check` holds each to all the invariants.
import { expect, test } from 'vitest'
import { check } from './check.js'

const signedIn = [{ do: 'signIn' }, { do: 'wait', afterMs: 2000 }]
const slowTab = { storageLagMs: 1000, messageLagMs: 1000 }

const signOutEvents = (run) => run.all('event').filter(({ event }) => event === 'signedOut')
const statusesAtRest = (run) => run.all('rested').map(({ status }) => status)

test("a renewal by header does not put back the refresh token that another tab's refresh spent", async () => {
  const run = await check({
    setup: { tabs: [slowTab, slowTab], renewsByHeader: true },
    steps: [...signedIn, { do: 'request', tab: 1, downMs: 500 }, { do: 'refresh', tab: 0 }],
  })
  expect(run.all('killed')).toEqual([])
})

test('a renewal by header does not let a tab refresh while another is refreshing', async () => {
  const run = await check({
    setup: { tabs: [{}, {}], renewsByHeader: true },
    steps: [
      ...signedIn,
      { do: 'network', downMs: 1000 },
      { do: 'refresh', tab: 0 },
      { do: 'request', tab: 1, afterMs: 10 },
      { do: 'refresh', tab: 1, afterMs: 10 },
    ],
  })
  expect(run.all('killed')).toEqual([])
})

test("the late news of a cookie sign-in does not sign out a tab that has it from a third tab's refresh", async () => {
  const run = await check({
    setup: { tabs: [slowTab, { storageLagMs: 10, messageLagMs: 1000 }, {}], storage: 'database', cookie: true },
    steps: [{ do: 'signIn', tab: 0 }],
  })
  expect(signOutEvents(run)).toEqual([])
  expect(statusesAtRest(run)).toEqual(['signedIn', 'signedIn', 'signedIn'])
})

test("a guest's request is not replayed as the user who set the cookie in another tab meanwhile", async () => {
  const run = await check({
    setup: { tabs: [{}, {}], storage: 'memory', cookie: true },
    steps: [
      { do: 'request', tab: 1, downMs: 1000 },
      { do: 'signIn', tab: 0 },
    ],
  })
  expect(
    run
      .all('settled')
      .filter(({ error }) => error)
      .map(({ error }) => error.code),
  ).toEqual(['SESSION_CHANGED'])
})

test('a storage error that quotes a record shows no token, though the record has changed since', async () => {
  const run = await check({
    setup: { tabs: [slowTab], storage: 'database' },
    steps: [
      { do: 'storageFault', fault: 'full' },
      { do: 'signIn' },
      { do: 'signOut', afterMs: 10 },
      { do: 'wait', afterMs: 1000 },
    ],
  })
  expect(run.all('event').filter(({ event }) => event === 'storageError')).not.toEqual([])
})

test("a slow tab's write does not undo a sign-out after the clock was set back", async () => {
  const run = await check({
    setup: { tabs: [{ storageLagMs: 100 }, slowTab] },
    steps: [
      ...signedIn,
      { do: 'jumpClock', byMs: -3_600_000 },
      { do: 'signOut', tab: 0 },
      { do: 'signIn', tab: 0, user: 'bob' },
      { do: 'setProfile', tab: 1 },
    ],
  })
  expect(run.all('rested').map(({ user }) => user)).toEqual(['bob', 'bob'])
})

test('a request made after the last stamp, while its user still shows, does not resume as another user', async () => {
  const run = await check({
    setup: { reauthenticates: true },
    steps: [...signedIn, { do: 'dialog', answer: 'bob' }, { do: 'jumpClock', byMs: 90_000_000 }, { do: 'request' }],
  })
  expect(
    run
      .all('settled')
      .filter(({ error }) => error)
      .map(({ error }) => error.code),
  ).toEqual(['SESSION_CHANGED'])
})

test("a launch that restores from the cookie is not signed out by news of the same user's sign-in", async () => {
  const run = await check({
    setup: { cookie: true, tabs: [{ storageLagMs: 1000 }, { storageLagMs: 1000, messageLagMs: 1000 }] },
    steps: [{ do: 'network', fault: 'offline' }, { do: 'load' }, { do: 'signIn', tab: 1, afterMs: 100 }],
  })
  expect(run.all('event').filter(({ event }) => event === 'signedOut')).toEqual([])
})

test('a try of the cookie that failed does not date a later sign-in, after the clock is set back', async () => {
  const run = await check({
    setup: { tabs: [{}, { storageLagMs: 100 }], cookie: true },
    steps: [
      { do: 'storageFault', tab: 1, fault: 'full' },
      { do: 'refresh' },
      { do: 'signOut', afterMs: 100, tab: 1 },
      { do: 'jumpClock', afterMs: 10_000, byMs: -3_600_000 },
      { do: 'signIn' },
    ],
  })
  expect(signOutEvents(run)).toEqual([])
})

test("a sign-in just after a refresh's reply counts as the later, though the clock was set back", async () => {
  const run = await check({
    setup: { tabs: [{ storageLagMs: 1000 }], storage: 'database', cookie: true },
    steps: [
      { do: 'signIn' },
      { do: 'request', afterMs: 2050, path: '/stubborn' },
      { do: 'jumpClock', afterMs: 310, byMs: -70000 },
      { do: 'signIn', user: 'bob' },
    ],
  })
  expect(signOutEvents(run)).toEqual([])
})

test('a sign-in is dated after one that another tab could not store, though the clock was set back', async () => {
  const run = await check({
    setup: { tabs: [{ messageLagMs: 100 }, {}], cookie: 'session', accessTtlMs: 3600000 },
    steps: [
      { do: 'storageFault', fault: 'broken' },
      { do: 'signOut', tab: 1 },
      { do: 'signIn', afterMs: 61000, user: 'bob' },
      { do: 'jumpClock', afterMs: 100, byMs: -3600000 },
      { do: 'signIn', afterMs: 2000, tab: 1 },
    ],
  })
  expect(run.all('rested').map(({ user }) => user)).toEqual(['alice', 'alice'])
})
