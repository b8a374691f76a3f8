// @vitest-environment happy-dom
import { startTransition, useState } from 'react'
import { createFetch } from 'tokenlatch/fetch'
import { RequireAuth, RequireGuest, useAuth } from 'tokenlatch/react'
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest'
import { ADMIN, loadingSessionOf, sessionOf, VIEWER } from '../support/binding-sessions.js'
import { act, render } from './render.jsx'

afterEach(() => {
  vi.useRealTimers()
  vi.unstubAllGlobals()
  // Trips to login from one page in quick succession would look like a loop.
  localStorage.clear()
})

const page = (props) => (
  <RequireAuth loading="wait" forbidden="forbidden" {...props}>
    page
    <input />
  </RequireAuth>
)

describe('RequireAuth', () => {
  it.each([undefined, 'login form'])(
    'never shows login to a user whose session is loading (fallback %s)',
    async (fallback) => {
      const { session, navigate, load } = await loadingSessionOf(ADMIN)
      const { after } = await render(session, page({ fallback }))
      expect([await after(() => {}, load), navigate.mock.calls]).toEqual([['wait', 'page'], []])
    },
  )

  it('sends a guest to login once, with the return address', async () => {
    history.replaceState(null, '', '/orders?page=2#row')
    const { session, navigate, load } = await loadingSessionOf()
    const { after } = await render(
      session,
      <>
        {page()}
        {page()}
      </>,
    )
    expect(await after(load)).toEqual(['waitwait'])
    expect(navigate.mock.calls).toEqual([
      [`/login?service=${encodeURIComponent(`${location.origin}/orders?page=2#row`)}`],
    ])
  })

  it.each([
    ['login form', 'login form'],
    [null, ''],
  ])('shows the fallback %s in place of navigating', async (fallback, text) => {
    const { session, navigate } = await sessionOf()
    const { after } = await render(session, page({ fallback }))
    expect([
      await after(
        () => {},
        () => session.signIn(ADMIN),
      ),
      navigate.mock.calls,
    ]).toEqual([[text, 'page'], []])
  })

  it('follows the profile both ways, and a sign-out', async () => {
    const { session, navigate } = await sessionOf(VIEWER)
    const { after } = await render(session, page({ need: { roles: ['admin'] }, keepOnExpiry: true }))
    const roles = (list) => () => session.setProfile({ roles: list })
    expect(await after(() => {}, roles(['admin']), roles([]), roles(['admin']))).toEqual([
      'forbidden',
      'page',
      'forbidden',
      'page',
    ])
    expect(navigate).not.toHaveBeenCalled()
    expect([await after(session.signOut), navigate.mock.calls.length]).toEqual([['wait'], 1])
  })

  it.each([
    ['another id', { userId: '1' }, { userId: '2' }, false],
    ['the same id', { userId: '1', user: { name: 'a' } }, { userId: '1' }, true],
    ['another id and an equal user', { userId: '1', user: { name: 'a' } }, { userId: '2', user: { name: 'a' } }, false],
    ['no id and another user', { user: { name: 'a' } }, { user: { name: 'b' } }, false],
    ['no id and an equal user', { user: { name: 'a' } }, { user: { name: 'a' } }, true],
    ['nothing to tell users apart', {}, {}, false],
  ])('after a sign-in with %s, keeps its children or not', async (_, first, second, isKept) => {
    const { session } = await sessionOf({ accessToken: 'first', ...first })
    const { container } = await render(session, page())
    const input = container.querySelector('input')
    await act(() => session.signIn({ accessToken: 'second', ...second }))
    expect([container.textContent, container.contains(input)]).toEqual(['page', isKept])
  })

  it('leaves no return address at a sign-out, also if that is what mounts it', async () => {
    const { session, navigate } = await sessionOf(ADMIN)
    const Guard = () => (useAuth().status === 'signedIn' ? 'page' : <RequireAuth />)
    const { after } = await render(session, <Guard />)
    expect([await after(session.signOut), navigate.mock.calls]).toEqual([[''], [['/login']]])
  })

  it('loads no login page before signOut has resolved, nor if the app has then navigated', async () => {
    let answer
    const backend = { signOut: () => new Promise((resolve) => (answer = resolve)) }
    const { session, navigate } = await sessionOf(ADMIN, { backend })
    function App() {
      const [isHome, setIsHome] = useState(false)
      const signOut = () => session.signOut().then(() => startTransition(() => setIsHome(true)))
      return isHome ? (
        'home'
      ) : (
        <RequireAuth loading="wait">
          <button onClick={signOut} />
        </RequireAuth>
      )
    }
    const { container, after } = await render(session, <App />)
    const texts = await after(
      () => container.querySelector('button').click(),
      () => answer(),
    )
    expect([texts, navigate.mock.calls]).toEqual([['wait', 'home'], []])
  })

  it('prompts once when a refusal ends the sign-in, though both it and the session ask for the login page', async () => {
    const onLoginRequired = vi.fn()
    const { session } = await sessionOf(ADMIN, { onLoginRequired })
    const { container } = await render(session, page())
    const send = createFetch(session, { fetch: async () => new Response(null, { status: 401 }) })
    // `act` would hold the effect back, and the order of the two calls is what matters.
    vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', false)
    await expect(send('http://localhost/api/orders')).rejects.toMatchObject({ code: 'AUTH_INVALID' })
    await vi.waitFor(() => expect(container.textContent).toBe('wait'))
    expect(onLoginRequired).toHaveBeenCalledOnce()
  })

  it('leaves at expiry', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
    const { session, navigate } = await sessionOf({ ...ADMIN, accessTtlMs: 60_000 })
    const { after } = await render(session, page())
    expect([await after(() => vi.advanceTimersByTimeAsync(70_000)), navigate.mock.calls.length]).toEqual([['wait'], 1])
  })

  it('keeps the very same children at expiry with keepOnExpiry, but not for a user who may not see them', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] })
    const { session, navigate } = await sessionOf({ ...ADMIN, accessTtlMs: 60_000 })
    const { container, after } = await render(session, page({ need: 'user.add', keepOnExpiry: true }))
    const input = container.querySelector('input')
    await act(() => vi.advanceTimersByTimeAsync(70_000))
    expect([session.getState().status, container.contains(input)]).toEqual(['signedOut', true])
    await act(() => session.signIn(ADMIN))
    expect([container.contains(input), navigate.mock.calls]).toEqual([true, []])
    expect(await after(() => session.signIn(VIEWER))).toEqual(['forbidden'])
  })
})

describe('RequireGuest', () => {
  const form = (
    <RequireGuest>
      form
      <input />
    </RequireGuest>
  )

  function at(url) {
    history.replaceState(null, '', url)
    const replace = vi.spyOn(location, 'replace').mockImplementation(() => {})
    onTestFinished(() => replace.mockRestore())
    return replace.mock.calls
  }

  it.each([
    ['/login?service=%2Forders%3Fpage%3D2', '/orders?page=2'],
    ['/login?service=https%3A%2F%2Fevil.example%2F', '/'],
    ['/login', '/'],
  ])('at %s, leaves once for %s', async (url, target) => {
    const loads = at(url)
    const { session } = await sessionOf()
    const { after } = await render(session, form)
    const texts = await after(
      () => {},
      () => session.signIn(ADMIN),
      () => session.setProfile({ roles: [] }),
    )
    expect([texts, loads]).toEqual([['form', '', ''], [[target]]])
  })

  it('goes to its home if there is no return address', async () => {
    const loads = at('/app/login')
    await render((await sessionOf(ADMIN)).session, <RequireGuest home="/app/" />)
    expect(loads).toEqual([['/app/']])
  })

  it('never shows the form to a user whose session is loading', async () => {
    const loads = at('/login')
    const { session, load } = await loadingSessionOf(ADMIN)
    const { after } = await render(session, form)
    expect([await after(() => {}, load), loads]).toEqual([['', ''], [['/']]])
  })

  it('keeps the form through a signIn that waits and fails', async () => {
    const { session } = await sessionOf()
    const { container } = await render(session, form)
    const input = container.querySelector('input')
    let fail
    await act(() => void session.signIn(new Promise((_, reject) => (fail = reject))).catch(() => {}))
    await act(() => fail(new Error('Wrong password')))
    expect(container.contains(input)).toBe(true)
  })

  it('says so, and does not reload without end, if it is on the page that it would go to', async () => {
    const loads = at('/')
    const error = vi.spyOn(console, 'error').mockImplementation(() => {})
    onTestFinished(() => error.mockRestore())
    await render((await sessionOf(ADMIN)).session, form)
    expect([loads, error.mock.calls[0][0].message]).toEqual([[], expect.stringContaining('has nowhere to send')])
  })
})

it('gives a new signInId to a user whose state equals the last one', async () => {
  const { session } = await sessionOf({ accessToken: 'first' })
  const Id = () => `${useAuth().signInId}`
  const { after } = await render(session, <Id />)
  const first = session.getSignInId()
  const texts = await after(
    () => session.setTokens({ accessToken: 'renewed' }),
    () => session.signIn({ accessToken: 'second' }),
  )
  expect(texts).toEqual([first, session.getSignInId()])
  expect(session.getSignInId()).not.toBe(first)
  expect(await after(session.signOut)).toEqual(['undefined'])
})

it('warns once of a prop that looks like a check and is none', async () => {
  const error = vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => error.mockRestore())
  const { session } = await sessionOf(VIEWER)
  const { after } = await render(session, page({ roles: ['admin'] }))
  expect(await after(() => session.setProfile({ roles: ['other'] }))).toEqual(['page'])
  expect(error.mock.calls.map(([{ message }]) => message)).toEqual([
    expect.stringContaining('<RequireAuth> ignores roles. It takes need,'),
  ])
})
