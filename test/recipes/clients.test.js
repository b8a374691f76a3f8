import { isAuthError } from 'tokenlatch'
import { describe, expect, it, vi } from 'vitest'
import { runRecipe, signedIn } from '../support/run-recipe.js'

describe.each([
  ['ky', (api, path) => api.get(path).json(), (api, path, json) => api.post(path, { json }).json()],
  ['ofetch', (api, path) => api(path), (api, path, body) => api(path, { method: 'POST', body })],
])('the %s recipe', (heading, get, post) => {
  async function setUp() {
    const app = await signedIn()
    return { ...app, ...(await runRecipe(heading, { session: app.session })) }
  }

  it('shares one refresh, and replays a body', async () => {
    const { api, mock } = await setUp()
    mock.expire()
    const replies = await Promise.all([get(api, 'orders'), post(api, 'orders', { item: 7 })])
    expect(replies.map(({ data }) => data.request.method)).toEqual(['GET', 'POST'])
    expect(replies[1].data.request.body).toEqual({ item: 7 })
    expect(mock.refreshes).toBe(1)
  })

  it('passes an AuthError on as it is, without a retry', async () => {
    const { api, mock, calls } = await setUp()
    mock.kick()
    const error = await get(api, 'orders').catch((thrown) => thrown)
    expect([isAuthError(error), error.code, calls('/orders').length]).toEqual([true, 'TOKEN_INVALID', 1])
  })

  it('still retries a server error', async () => {
    const { api, mock, calls } = await setUp()
    mock.fail('/orders', { status: 503 })
    await get(api, 'orders')
    expect(calls('/orders').map(({ status }) => status)).toEqual([503, 200])
  })

  it("does not retry one user's request as the next, whose own requests go", async () => {
    const { api, mock, session, calls } = await setUp()
    mock.route('/report', {
      async reply() {
        await session.signIn(mock.login('viewer'))
        return new Response(null, { status: 503 })
      },
    })
    await expect(get(api, 'report')).rejects.toMatchObject({ code: 'SESSION_CHANGED' })
    expect(calls('/report')).toHaveLength(1)
    expect((await get(api, 'me')).data.user.username).toBe('viewer')
  })
})

describe('the toast recipe', () => {
  async function setUp() {
    const app = await signedIn()
    const toast = vi.fn()
    const { showError } = await runRecipe('One toast when a session ends', { session: app.session, toast })
    const sendTwenty = () => Promise.all(Array.from({ length: 20 }, () => app.get('/orders').catch(showError)))
    return { ...app, toast, showError, sendTwenty }
  }

  it('shows one toast for twenty refusals', async () => {
    const { mock, toast, sendTwenty } = await setUp()
    mock.revoke()
    await sendTwenty()
    expect(toast.mock.calls).toEqual([['Your session has ended.']])
  })

  it('shows one toast for an outage', async () => {
    const { mock, toast, sendTwenty } = await setUp()
    mock.expire()
    mock.fail('refresh', { status: 503, headers: { 'retry-after': '60' } }, Infinity)
    await sendTwenty()
    expect(toast.mock.calls).toEqual([['The server cannot be reached.']])
  })

  it('shows other errors, and nothing for a sign-out', async () => {
    const { session, toast, showError } = await setUp()
    await session.signOut()
    showError(new Error('Out of stock.'))
    expect(toast.mock.calls).toEqual([['Out of stock.']])
  })
})
