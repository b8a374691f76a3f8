// @vitest-environment happy-dom
import { createAuth, useAuth } from 'tokenlatch/vue'
import { describe, expect, it, vi } from 'vitest'
import { createApp, nextTick, watch } from 'vue'
import { ADMIN, countListeners, loadingSessionOf, sessionOf, VIEWER } from '../support/binding-sessions.js'
import { mount } from './mount.js'

const TEMPLATE =
  '<p>{{ status }} {{ user?.name }} {{ roles.join() }} {{ permissions.join() }} {{ can("user.add") }} {{ can({}) }}</p>'
const authOf = (session) => createApp({}).use(createAuth(session)).runWithContext(useAuth)

describe('useAuth', () => {
  it('follows loading, a profile change and a sign-out', async () => {
    const { session, load } = await loadingSessionOf(VIEWER)
    const { root } = mount(session, TEMPLATE)
    const seen = [root.textContent]
    for (const step of [load, () => session.setProfile({ permissions: ['*'] }), session.signOut]) {
      await step()
      await nextTick()
      seen.push(root.textContent)
    }
    expect(seen).toEqual([
      'loading    false false',
      'signedIn viewer viewer user.list false true',
      'signedIn viewer viewer * true true',
      'signedOut    false false',
    ])
  })

  it('signs in and out, and wakes only the refs that changed', async () => {
    const { session } = await sessionOf()
    const { signIn, signOut, status, user, expiresAt } = authOf(session)
    await signIn({ ...ADMIN, accessTtlMs: 60_000 })
    expect(expiresAt.value).toBeGreaterThan(Date.now())
    const onUser = vi.fn()
    watch(user, onUser, { flush: 'sync' })
    await session.setProfile({ roles: [] })
    expect(onUser).not.toHaveBeenCalled()
    await signOut()
    expect([status.value, onUser.mock.calls.length]).toEqual(['signedOut', 1])
  })

  it('is live when first called from a hook of a mounted component, as a store may be', async () => {
    const { session } = await sessionOf(ADMIN)
    let auth
    createApp({ render: () => 'page', mounted: () => (auth = useAuth()) })
      .use(createAuth(session))
      .mount(document.createElement('div'))
    expect(auth.status.value).toBe('signedIn')
  })

  it('keeps two apps apart, and unsubscribes on unmount', async () => {
    const [first, second] = [await sessionOf(ADMIN), await sessionOf(VIEWER)]
    const listeners = countListeners(first.session)
    const apps = [first, second].map(({ session }) => mount(session, '<p>{{ user.name }}</p>'))
    expect([...apps.map(({ root }) => root.textContent), listeners()]).toEqual(['admin', 'viewer', 1])
    apps[0].app.unmount()
    expect([apps[0].root.textContent, listeners()]).toEqual(['', 0])
  })

  it('names the fix for misuse', () => {
    expect(() => createAuth()).toThrow('createSession()')
    expect(() => createApp({}).runWithContext(useAuth)).toThrow('app.use(createAuth(session))')
  })
})
