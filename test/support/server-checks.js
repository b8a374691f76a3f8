// What every description in the manual's list of servers must do, against a model or the real server.
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { openApp, runBlock, useNetwork } from './manual-app.js'

export const PASSWORD = 'correct horse'

export const blockFor = (heading) => runBlock(heading === 'A worked example' ? 'your-server.md' : 'servers.md', heading)

/**
 * An app with the description under `heading`. `server` has:
 * - `apiUrl`, and `fetch`, which is a browser's way to it;
 * - `logIn(password)`, which gives the reply's body;
 * - `expire()`, `revoke()`, `refreshes()` and `isSignedIn()`, which tells whether it would still honour any credential.
 * `GET /orders` needs a user, and `GET /admin` a permission that the user lacks. Both answer `{ served: true }`.
 */
export function appFor(heading, server, options) {
  useNetwork(server.fetch)
  const app = openApp(blockFor(heading).backend, { apiUrl: server.apiUrl, ...options })
  const outcome = (path) =>
    app.api(server.apiUrl + path).then(
      async (response) => (/"served": ?true/.test(await response.text()) ? 'served' : 'not served'),
      (error) => error.code ?? error.message,
    )
  return {
    ...app,
    outcome,
    logIn: async (password = PASSWORD) => app.session.signIn(await server.logIn(password)),
    burst: () => Promise.all(Array.from({ length: 8 }, () => outcome('/orders'))),
  }
}

/** Moves the device's clock, and leaves timers running. */
export function passTime(ms) {
  const now = Date.now()
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ['Date'] })
  onTestFinished(() => vi.useRealTimers())
  vi.setSystemTime(now + ms)
}

const all = (outcome) => Array(8).fill(outcome)

/**
 * `traits`: whether the server `refreshes`, `revokes` on logout, and `tellsForbidden` from an expired token.
 * One that `ignoresStaleLogout` answers "done" to an expired token, so only the device's clock can tell that it was not.
 */
export function checkServer(heading, start, traits) {
  const { refreshes, revokes, tellsForbidden = true, ignoresStaleLogout } = traits
  const tokenStates = ['live', 'expired after an idle time', ...(ignoresStaleLogout ? [] : ['expired unseen'])]

  async function signedIn() {
    const server = await start()
    const app = appFor(heading, server)
    // A launch tries its refresh cookie, if it has one.
    await app.session.ready
    const atLaunch = server.refreshes()
    await app.logIn()
    return { server: { ...server, refreshes: () => server.refreshes() - atLaunch }, app }
  }

  describe(heading, () => {
    it('rejects a wrong password', async () => {
      const app = appFor(heading, await start())
      await app.session.ready
      await expect(app.logIn('wrong')).rejects.toThrow(/^tokenlatch: The reply/)
      expect([app.status(), app.platform.navigations]).toEqual(['signedOut', []])
    })

    it('signs in with no warning, and with no token in the state', async () => {
      const { app } = await signedIn()
      expect([await app.outcome('/orders'), app.platform.reported]).toEqual(['served', []])
      expect(JSON.stringify(app.session.getState())).not.toMatch(/token|[\w-]{40}/i)
    })

    it('sends a guest to login', async () => {
      const app = appFor(heading, await start())
      expect([await app.outcome('/orders'), app.platform.navigations.length]).toEqual(['AUTH_INVALID', 1])
    })

    if (refreshes) {
      it('makes one refresh for each burst on an expired token, and keeps the profile', async () => {
        const { server, app } = await signedIn()
        const { user, roles, permissions } = app.session.getState()
        for (const count of [1, 2]) {
          await server.expire()
          expect([await app.burst(), server.refreshes()]).toEqual([all('served'), count])
        }
        expect(app.session.getState()).toMatchObject({ user, roles, permissions })
        expect([app.platform.navigations, app.platform.reported]).toEqual([[], []])
      })
    } else {
      it('goes to login once for a burst on an expired token', async () => {
        const { server, app } = await signedIn()
        await server.expire()
        expect([await app.burst(), app.platform.navigations.length]).toEqual([all('AUTH_INVALID'), 1])
      })
    }

    it('ends a revoked session', async () => {
      const { server, app } = await signedIn()
      await server.revoke()
      expect(await app.burst()).toEqual(all('AUTH_INVALID'))
      expect([app.status(), app.platform.navigations.length]).toEqual(['signedOut', 1])
    })

    it('keeps a session that lacks a permission', async () => {
      const { server, app } = await signedIn()
      const seen = [await app.outcome('/admin'), app.events('forbidden').length, server.refreshes()]
      expect(seen).toEqual(tellsForbidden ? ['not served', 1, 0] : ['ACCESS_TOKEN_EXPIRED', 0, 1])
      expect([await app.outcome('/orders'), app.platform.navigations]).toEqual(['served', []])
    })

    it.each(tokenStates)('signs out with a token that is %s', async (state) => {
      const { server, app } = await signedIn()
      const { expiresAt } = app.session.getState()
      if (state !== 'live') await server.expire()
      if (state === 'expired after an idle time' && expiresAt) passTime(expiresAt - Date.now() + 1000)
      const isAliveBefore = state === 'live' || refreshes

      await app.session.signOut()
      expect([app.status(), app.platform.storage.items.has('tokenlatch')]).toEqual(['signedOut', false])
      expect(await server.isSignedIn()).toBe(Boolean(isAliveBefore && !revokes))
      expect(app.platform.reported).toEqual([])
    })
  })
}
