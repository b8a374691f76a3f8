import fc from 'fast-check'

// Every choice shrinks toward its first value, which is the plainest.
const oneOf = (...values) => fc.constantFrom(...values)
const mostly = (plain, ...others) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(plain) }, { weight: 1, arbitrary: oneOf(...others) })
const record = (fields) => fc.record(fields, { noNullPrototype: true })

const tab = oneOf(0, 1, 2)
/** Few values, so that events often fall on the same moment, and the scheduler gets to order them. */
const afterMs = fc.oneof(
  { weight: 4, arbitrary: oneOf(0, 0, 10, 50, 100, 1000) },
  { weight: 1, arbitrary: oneOf(5000, 10_000, 31_000, 50_000, 61_000) },
)
const transitMs = fc.oneof(
  { weight: 3, arbitrary: oneOf(0, 10, 100, 1000) },
  { weight: 1, arbitrary: oneOf(6000, 10_000, 15_000, 45_000) },
)

const step = (weight, name, fields) => ({
  name,
  weight,
  arbitrary: record({ do: fc.constant(name), afterMs, ...fields }),
})

const kinds = [
  step(16, 'request', {
    tab,
    path: mostly('/orders', '/guests', '/stubborn', '/admin', '/pay', 'https://other.example/orders'),
    authMode: mostly(undefined, 'optional', 'optional', 'attach', 'none'),
    upMs: mostly(0, 10, 100, 1000),
    downMs: transitMs,
    abortAfterMs: mostly(undefined, undefined, 0, 10, 1000),
    isLost: mostly(undefined, undefined, undefined, true),
    replayable: mostly(undefined, undefined, false),
  }),
  step(5, 'expire'),
  step(4, 'signIn', { tab, user: oneOf('alice', 'bob'), remember: mostly(undefined, false) }),
  step(3, 'exchange', {
    tab,
    user: oneOf('alice', 'bob'),
    takesMs: transitMs,
    gives: mostly('grant', 'failure', 'failure', 'html'),
  }),
  step(2, 'signOut', { tab }),
  step(4, 'setTokens', { tab, gives: oneOf('access', 'access', 'both', 'both', 'stranger') }),
  step(3, 'refresh', { tab }),
  step(2, 'getToken', { tab, rejectLast: fc.boolean() }),
  step(3, 'setProfile', { tab }),
  step(4, 'network', {
    fault: oneOf('none', 'none', 'none', 'offline', '503', 'portal', 'lost', 'silent'),
    upMs: mostly(0, 10, 100, 1000),
    downMs: transitMs,
  }),
  step(1, 'revoke', { code: oneOf('AUTH_INVALID', 'TOKEN_INVALID') }),
  step(2, 'dialog', { answer: oneOf('alice', 'bob', 'cancel', 'throw'), takesMs: transitMs }),
  step(1, 'jumpClock', { byMs: oneOf(70_000, -70_000, 3_600_000, -3_600_000, 90_000_000) }),
  step(2, 'storageFault', { tab, fault: oneOf(undefined, 'full', 'broken') }),
  step(1, 'wakeUp', { tab, why: oneOf('online', 'visible', 'back') }),
  step(1, 'freeze', { tab, forMs: oneOf(1000, 8000, 60_000) }),
  step(3, 'load', { tab }),
  step(1, 'close', { tab }),
  step(1, 'dispose', { tab }),
]

const lagMs = oneOf(0, 10, 100, 1000)
const lags = record({ storageLagMs: lagMs, messageLagMs: lagMs })

const setup = record({
  tabs: fc.tuple(fc.tuple(lags, lags, lags), oneOf(1, 2, 2, 3, 3)).map(([all, count]) => all.slice(0, count)),
  storage: oneOf('local', 'database', 'memory'),
  refresh: oneOf('rotating', 'rotating', 'rotating', 'rotating', 'rotating', 'fixed', 'none', 'none'),
  /** True is a refresh cookie. With 'session', script sees no token at all. */
  cookie: oneOf(false, false, false, true, 'session'),
  slides: oneOf('never', 'never', 'ifNoRefresh', 'ifNoRefresh', 'ifNoRefresh', 'ifNoRefresh', 'always'),
  killsOldTokens: fc.boolean(),
  renewsByHeader: mostly(false, true),
  reauthenticates: fc.boolean(),
  tellsLifetimes: mostly(true, false),
  accessTtlMs: oneOf(60_000, 3_600_000, 5000),
  refreshTtlMs: mostly(86_400_000, 100_000),
}).map((given) => {
  const cookie = given.cookie === true && given.refresh === 'none' ? false : given.cookie
  return {
    ...given,
    cookie,
    // Tabs that keep the session in memory share nothing, unless they share a refresh cookie.
    storage: given.storage === 'memory' && cookie !== true ? 'local' : given.storage,
    renewsByHeader: given.renewsByHeader && cookie !== 'session',
    // A sliding expiry decides most where there is no refresh.
    slides: given.slides === 'always' || (given.slides === 'ifNoRefresh' && given.refresh === 'none'),
  }
})

/** Most scenarios begin with somebody signed in, and known to all tabs. */
const opening = mostly([{ do: 'signIn' }, { do: 'wait', afterMs: 2000 }], [])

/** With every kind of step in every run, sessions would die too young for the rarer races. So each run leaves some out. */
const leftOut = fc.subarray(kinds.slice(1).map(({ name }) => name))

/** Tabs race only within the lag of a write, so some runs crowd their steps together. */
const longestGapMs = oneOf(Infinity, 50)

export const scenarios = fc
  .tuple(setup, opening, fc.array(fc.oneof(...kinds), { maxLength: 30, size: 'max' }), leftOut, longestGapMs)
  .map(([setup, first, rest, names, gapMs]) => {
    const kept = rest.filter((step) => !names.includes(step.do))
    return { setup, steps: [...first, ...kept.map((step) => ({ ...step, afterMs: Math.min(step.afterMs, gapMs) }))] }
  })
