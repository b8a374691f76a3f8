import { describe, expect, it, vi } from 'vitest'
import { advance } from '../support/fake-time.js'
import { launch, OPEN_MS } from './support/launch.js'
import { RUNTIMES } from './support/runtimes.js'

const QUERIES = ['id=42', 'q=a%20%26%20b&id=7', 'name=张三', 'next=%2Fpages%2Fa%3Fb%3D1%2526', 'off=50%2525']

describe.each(RUNTIMES)('the way to login on %s', (runtime) => {
  const guest = (settings) => launch(runtime, { user: null, ...settings })

  async function expectReturnTo({ session, go, top, query }, expected) {
    expect(top()).toBe('login')
    await go(session.getReturnUrl(), 'reLaunch')
    expect([top(), query()]).toEqual(['order', expected])
  }

  it.each(QUERIES)('returns to a page that was opened with %s', async (text) => {
    const app = await guest()
    await app.go(`/pages/order?${text}`, 'redirectTo')
    const before = app.query()
    expect(Object.keys(before)).toEqual([...new URLSearchParams(text).keys()])
    await app.refuse()
    await expectReturnTo(app, before)
  })

  it.each([
    ['a refusal', ({ api }) => api.get('/orders').catch(() => {})],
    ['requireLogin', ({ session }) => session.requireLogin()],
  ])('returns to the first page after %s in onLaunch', async (_, onLaunch) => {
    const app = await guest({ entry: '/pages/order?id=42', onLaunch })
    await advance(4000)
    await expectReturnTo(app, { id: '42' })
  })

  it('opens with ten pages open', async () => {
    const { go, refuse, stack } = await guest({ platform: { navigate: 'navigateTo' } })
    for (let id = 1; id < 10; id++) await go(`/pages/order?id=${id}`)
    await refuse()
    expect([stack().at(0), stack().at(-1)]).toEqual(['news', 'login'])
  })

  it('opens a login page that is a tab', async () => {
    const options = () => ({ loginUrl: '/pages/mine' })
    const { refuse, top } = await guest({ platform: { navigate: 'navigateTo' }, options })
    await refuse()
    expect(top()).toBe('mine')
  })

  it.each(['reLaunch', 'navigateTo'])('asks again after an interceptor has vetoed %s', async (navigate) => {
    const { uni, refuse, stack, logged } = await guest({ platform: { navigate } })
    uni.addInterceptor(navigate, { invoke: vi.fn().mockReturnValueOnce(false) })
    await refuse(20_000)
    expect([stack().filter((page) => page === 'login'), logged]).toEqual([['login'], []])
  })

  it('gives up on a lasting veto and says so, and starts again at the next refusal', async () => {
    const { uni, refuse, top, logged } = await guest()
    const invoke = vi.fn(() => false)
    uni.addInterceptor('reLaunch', { invoke })
    await refuse(60_000)
    expect([invoke.mock.calls.length, String(logged)]).toEqual([4, expect.stringMatching('got no answer')])
    invoke.mockReturnValue(undefined)
    await refuse()
    expect(top()).toBe('login')
  })

  it('does not ask again once the user has signed in', async () => {
    const { uni, refuse, top, session, server } = await guest()
    uni.addInterceptor('reLaunch', { invoke: vi.fn().mockReturnValueOnce(false) })
    await refuse(100)
    await session.signIn(server.login())
    await advance(20_000)
    expect(top()).toBe('news')
  })

  it('shows a popup once for a burst, and again on another page or a while later', async () => {
    const onLoginRequired = vi.fn()
    const { refuse, go } = await guest({ options: () => ({ onLoginRequired }) })
    const counts = []
    for (const step of [() => refuse(1), () => go('/pages/order'), () => advance(3000)]) {
      await step()
      await refuse(1)
      await refuse(1)
      counts.push(onLoginRequired.mock.calls.length)
    }
    expect(counts).toEqual([1, 2, 3])
  })
})

it('asks again on App, which drops a navigation while another is pending', async () => {
  const { uni, refuse, stack, logged } = await launch('App', { user: null })
  for (const id of [1, 2]) uni.navigateTo({ url: `/pages/order?id=${id}` })
  await refuse(OPEN_MS + 3000)
  expect([String(logged), stack()]).toEqual([expect.stringMatching('do not operate continuously'), ['login']])
})
