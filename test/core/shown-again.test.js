import { expect, it, onTestFinished, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { advance, deferred, outcomeOf, settle, sleepDevice, track } from '../support/fake-time.js'
import { GRANT, open, refuseFirst } from '../support/sessions.js'

const NEW_GRANT = { status: 200, headers: {}, body: { accessToken: 'access-2' } }
const cutOff = () => Promise.reject(new Error('interrupted'))

async function signedIn(answer) {
  const send = vi.fn(answer)
  const refresh = async (context) => (await context.send({ url: '/refresh', method: 'POST' })).body
  const app = open({ platform: fakePlatform({ send }), backend: { refresh } })
  await app.session.signIn(GRANT)
  return { ...app, send, load: () => app.request(refuseFirst) }
}

async function failureOf(request) {
  const tracked = track(request)
  while (!tracked.settled) await advance(50)
  return tracked.error?.code
}

it('ends a pause when the app is shown', async () => {
  const { load, send, platform } = await signedIn(cutOff)
  await failureOf(load())
  send.mockResolvedValue(NEW_GRANT)
  expect((await outcomeOf(load())).error.code).toBe('REFRESH_FAILED')
  platform.wake('visible')
  expect((await outcomeOf(load())).value).toBe(200)
})

it('keeps a pause that the server asked for', async () => {
  const { load, send, platform } = await signedIn(async () => ({ status: 503, headers: { 'Retry-After': '60' } }))
  await failureOf(load())
  platform.wake('visible')
  expect([await failureOf(load()), send.mock.calls.length]).toEqual(['REFRESH_FAILED', 1])
})

it('begins no pause for a cut that it hears of after it is shown', async () => {
  const call = deferred()
  const { load, send, platform } = await signedIn(() => call.promise)
  const waiting = load()
  await settle()
  sleepDevice(60_000)
  send.mockResolvedValue(NEW_GRANT)
  platform.wake('visible')
  call.reject(new Error('interrupted'))
  expect((await outcomeOf(waiting)).value).toBe(200)
})

it('pauses as ever after a refresh that began in the foreground', async () => {
  const { load, send, platform } = await signedIn(async () => ({ status: 503, headers: {} }))
  // Retries so quick that the outage is known within a second of the show.
  const random = vi.spyOn(Math, 'random').mockReturnValue(0)
  onTestFinished(() => random.mockRestore())
  platform.wake('visible')
  expect([await failureOf(load()), await failureOf(load()), send.mock.calls.length]).toEqual([
    'REFRESH_FAILED',
    'REFRESH_FAILED',
    3,
  ])
})
