import { createSession } from 'tokenlatch'
import { browser, browserRunId, browserTabs, cookieStorage, indexedDbStorage } from 'tokenlatch/browser'
import { describe, expect, it, onTestFinished } from 'vitest'

function start(storage) {
  const session = createSession({ platform: browser(), apiUrl: 'https://api.example.com', storage })
  onTestFinished(() => session.dispose())
  return session
}

describe('tokenlatch/browser with no DOM', () => {
  it('has no tabs, and shares nothing between sessions', async () => {
    await start().signIn({ accessToken: 'token' }, { remember: false })
    expect([start().getState().status, browserTabs()]).toEqual(['signedOut', undefined])
    expect(browserRunId()).not.toBe(browserRunId())
  })

  it.each([
    [cookieStorage, /no document/],
    [indexedDbStorage, /indexedDB/],
  ])('lives on in memory with %o, and says why', async (storage, cause) => {
    const session = start(storage())
    const failure = new Promise((resolve) => session.on('storageError', ({ error }) => resolve(error.message)))
    await session.signIn({ accessToken: 'token' })
    expect([await session.getToken(), await failure]).toEqual(['token', expect.stringMatching(cause)])
  })
})
