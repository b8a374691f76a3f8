import { expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle } from '../support/fake-time.js'
import { open } from '../support/sessions.js'

const OTHER_PAGE = 'http://localhost:3000/cart'

/** A guest whose app shows a popup in place of the login page. */
function withPopup(show) {
  const onLoginRequired = vi.fn(show)
  const app = open({ onLoginRequired })
  const refuse = () => outcomeOf(app.request(() => 401))
  return { ...app, refuse, prompts: () => onLoginRequired.mock.calls.length }
}

it('prompts once for a burst, and again a while later', async () => {
  const { refuse, prompts, events } = withPopup()
  await Promise.all([refuse(), refuse()])
  await advance(2900)
  await refuse()
  expect(prompts()).toBe(1)
  await advance(100)
  await Promise.all([refuse(), refuse()])
  expect([prompts(), events('loginRequired').length]).toEqual([2, 2])
})

it('prompts for each requireLogin once the last call has settled', async () => {
  const { refuse, prompts, session } = withPopup()
  await refuse()
  for (const expected of [2, 3]) {
    session.requireLogin()
    session.requireLogin()
    await settle()
    expect(prompts()).toBe(expected)
  }
})

it('prompts again at once on another page', async () => {
  const { refuse, prompts, platform } = withPopup()
  await refuse()
  platform.page = OTHER_PAGE
  await refuse()
  expect(prompts()).toBe(2)
})

it('takes a late reply for part of its burst, on any page', async () => {
  const { request, refuse, prompts, platform } = withPopup()
  const reply = deferred()
  const slow = request(() => reply.promise)
  await refuse()
  platform.page = OTHER_PAGE
  await advance(10_000)
  reply.resolve(401)
  expect([(await outcomeOf(slow)).error.code, prompts()]).toEqual(['AUTH_INVALID', 1])
})

it('does not prompt while the popup is open, and counts the while from its closing', async () => {
  const closing = deferred()
  const { refuse, prompts, session } = withPopup(() => closing.promise)
  await refuse()
  await advance(600_000)
  session.requireLogin()
  await refuse()
  closing.resolve()
  await refuse()
  expect(prompts()).toBe(1)
  await advance(3000)
  await refuse()
  expect(prompts()).toBe(2)
})

it('gives up on a call that never settles, once the user is on another page', async () => {
  const { refuse, prompts, platform } = withPopup(() => new Promise(() => {}))
  await refuse()
  platform.page = OTHER_PAGE
  await refuse()
  expect(prompts()).toBe(1)
  await advance(3000)
  await refuse()
  expect(prompts()).toBe(2)
})

it('repeats the event for an app that only listens', async () => {
  const { request, events } = open({ loginUrl: undefined })
  for (const ms of [1, 3000, 1])
    await outcomeOf(
      request(() => 401),
      ms,
    )
  expect(events('loginRequired')).toHaveLength(2)
})

it.each([
  ["the platform's", {}],
  ["onLoginRequired's", { onLoginRequired() {} }],
])('does not repeat %s page load, however slow', async (_, options) => {
  const platform = fakePlatform()
  const { request, session, events } = open({ platform, ...options })
  await outcomeOf(request(() => 401))
  if (options.onLoginRequired) platform.isLeaving = () => true
  await advance(60_000)
  session.requireLogin()
  await outcomeOf(request(() => 401))
  expect(events('loginRequired')).toHaveLength(1)
})

it.each([
  [{ isDropped: true }, 4],
  [{}, 1],
])('asks for a navigation that fails with %j %i times, and reports it once', async (fields, times) => {
  const platform = fakePlatform()
  platform.navigate = vi.fn(() => Promise.reject(Object.assign(new Error('No answer'), fields)))
  const { session, events } = open({ platform })
  session.requireLogin()
  await settle()
  expect(
    [platform.navigate.mock.calls, platform.reported, events('loginRequired')].map(({ length }) => length),
  ).toEqual([times, 1, 1])
})
