// @vitest-environment happy-dom
import { renderToString } from 'react-dom/server'
import { AuthProvider, Can, useAuth } from 'tokenlatch/react'
import { describe, expect, it } from 'vitest'
import { ADMIN, countListeners, loadingSessionOf, sessionOf, VIEWER } from '../support/binding-sessions.js'
import { act, render, wrap } from './render.jsx'

function Account({ onRender }) {
  const auth = useAuth()
  onRender?.(auth)
  return [auth.status, auth.user?.name, auth.roles, auth.permissions, auth.can('user.add'), auth.can({})].join(' ')
}

describe('useAuth', () => {
  it('follows loading, a profile change and a sign-out', async () => {
    const { session, load } = await loadingSessionOf(VIEWER)
    const { after } = await render(session, <Account />)
    expect(
      await after(
        () => {},
        load,
        () => session.setProfile({ permissions: ['*'] }),
        session.signOut,
      ),
    ).toEqual([
      'loading    false false',
      'signedIn viewer viewer user.list false true',
      'signedIn viewer viewer * true true',
      'signedOut    false false',
    ])
  })

  it('is right on the first render, and its signIn and signOut never change', async () => {
    const { session } = await sessionOf(VIEWER)
    const renders = []
    const { after } = await render(session, <Account onRender={(auth) => renders.push(auth)} />)
    const [{ status, signIn, signOut }] = renders
    expect(status).toBe('signedIn')
    expect(await after(signOut, () => signIn(ADMIN))).toEqual([
      'signedOut    false false',
      'signedIn admin admin user.* true true',
    ])
    expect(new Set(renders.flatMap((auth) => [auth.signIn, auth.signOut])).size).toBe(2)
  })

  it('moves to another session, and leaves no listener on either', async () => {
    const sessions = [(await sessionOf(ADMIN)).session, (await sessionOf(VIEWER)).session]
    const counts = sessions.map(countListeners)
    const { root, container } = await render(sessions[0], <Account />)
    await act(() => root.render(wrap(sessions[1], <Account />)))
    expect([container.textContent, ...counts.map((count) => count())]).toEqual([
      expect.stringContaining('viewer'),
      0,
      1,
    ])
    await act(() => root.render(null))
    expect(counts[1]()).toBe(0)
  })

  it('names the fix for misuse', () => {
    expect(() => renderToString(<Account />)).toThrow('<AuthProvider session={session}>')
    expect(() => renderToString(<AuthProvider />)).toThrow('createSession()')
  })
})

describe('Can', () => {
  it('shows nothing while loading, and then follows both ways', async () => {
    const { session, load } = await loadingSessionOf(VIEWER)
    const { after } = await render(
      session,
      <Can need="user.add" fallback="no">
        yes
      </Can>,
    )
    expect(
      await after(
        () => {},
        load,
        () => session.signIn(ADMIN),
        session.signOut,
      ),
    ).toEqual(['', 'no', 'yes', 'no'])
  })

  it("does not hand the children's state to the fallback", async () => {
    const { session } = await sessionOf(ADMIN)
    const { container } = await render(
      session,
      <Can need="user.add" fallback={<input />}>
        <input />
      </Can>,
    )
    container.firstChild.value = 'private'
    await act(session.signOut)
    expect(container.firstChild.value).toBe('')
  })

  it('does not take a missing need as permission', async () => {
    const { session } = await sessionOf(ADMIN)
    expect(() => renderToString(wrap(session, <Can>yes</Can>))).toThrow('requirement')
  })
})
