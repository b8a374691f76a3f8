import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { runRecipe, signedIn } from '../support/run-recipe.js'

describe('the upload widget recipe', () => {
  async function setUp() {
    const app = await signedIn()
    const { headers, beforeUpload } = await runRecipe('Upload widgets', { session: app.session })
    const upload = async () =>
      (await beforeUpload()) && fetch(`${app.apiUrl}/files`, { method: 'POST', headers, body: 'text' })
    return { ...app, headers, upload }
  }

  it('renews a token that has run out before the widget sends it', async () => {
    const { mock, calls, upload } = await setUp()
    await upload()
    vi.setSystemTime(Date.now() + 16 * 60_000)
    onTestFinished(() => vi.useRealTimers())
    await upload()
    expect(calls('/files').map(({ outcome }) => outcome)).toEqual(['ok', 'ok'])
    expect(mock.refreshes).toBe(1)
  })

  it("drops the token at sign-out, and stops a guest's upload", async () => {
    const { session, headers, calls, upload } = await setUp()
    await upload()
    await session.signOut()
    expect(headers).toEqual({})
    const onLoginRequired = vi.fn()
    session.on('loginRequired', onLoginRequired)
    expect(await upload()).toBe(false)
    expect([calls('/files').length, onLoginRequired.mock.calls.length]).toEqual([1, 1])
  })
})
