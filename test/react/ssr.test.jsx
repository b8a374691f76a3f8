// @vitest-environment happy-dom
import { hydrateRoot } from 'react-dom/client'
import { renderToString } from 'react-dom/server'
import { Can, RequireAuth, useAuth } from 'tokenlatch/react'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { ADMIN, sessionOf } from '../support/binding-sessions.js'
import { act, wrap } from './render.jsx'

const Status = () => <p>{useAuth().status}</p>
const app = (
  <>
    <Status />
    <RequireAuth loading=" wait">
      {' '}
      page<Can need="user.add"> add</Can>
    </RequireAuth>
  </>
)

describe('server rendering', () => {
  it.each([
    ['an unknown visitor who is signed in', undefined, ADMIN, 'loading wait', 'signedIn page add', 0],
    ['an unknown visitor who is a guest', undefined, undefined, 'loading wait', 'signedOut wait', 1],
    ['a known user', { grant: ADMIN }, ADMIN, 'signedIn page add', 'signedIn page add', 0],
    ['a user whom the server took for a guest', {}, ADMIN, 'signedOut wait', 'signedIn page add', 0],
    ['a guest whom the server knew for one', {}, undefined, 'signedOut wait', 'signedOut wait', 1],
  ])('hydrates %s with no mismatch', async (_, known, grant, serverText, browserText, navigations) => {
    const server = await sessionOf(known?.grant)
    const serverState = known && JSON.parse(JSON.stringify(server.session.getState()))
    const container = document.createElement('div')
    container.innerHTML = renderToString(wrap(server.session, app, serverState))
    expect([container.textContent, server.navigate.mock.calls]).toEqual([serverText, []])

    const { session, navigate } = await sessionOf(grant)
    const complain = vi.spyOn(console, 'error')
    onTestFinished(() => complain.mockRestore())
    const serverNode = container.firstChild
    let root
    await act(() => (root = hydrateRoot(container, wrap(session, app, serverState), { onRecoverableError: complain })))
    expect([container.textContent, navigate.mock.calls.length, complain.mock.calls]).toEqual([
      browserText,
      navigations,
      [],
    ])
    expect(container.firstChild).toBe(serverNode)
    await act(() => root.unmount())
  })
})
