import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { runRecipe, signedIn } from '../support/run-recipe.js'

describe('the samples of signing-in.md', () => {
  async function setUp() {
    const app = await signedIn()
    const api = axios.create({ baseURL: app.apiUrl })
    attachAxios(app.session, api)
    const run = (heading, globals) => runRecipe(heading, { session: app.session, api, ...globals }, 'signing-in.md')
    return { ...app, api, run }
  }

  it("the exchange gives the first page the ticket's user, over a stored one", async () => {
    const { mock, api, run } = await setUp()
    mock.route('/sso/ticket', { access: 'public', reply: ({ body }) => Response.json(mock.login(body.ticket)) })
    await run('An exchange at start-up', { location: { search: '?ticket=viewer' }, alert: vi.fn() })
    expect((await api.get('/me')).data.data.user.username).toBe('viewer')
  })

  it('the tenant switch keeps the roles and the refresh token', async () => {
    const { mock, session, run } = await setUp()
    await session.setProfile({ roles: ['admin'] })
    mock.route('/tenant/switch', { reply: ({ body }) => Response.json({ accessToken: `for-${body.tenantId}` }) })
    await (await run('New tokens for the same user')).switchTenant('7')
    expect([await session.getToken(), session.getState().roles]).toEqual(['for-7', ['admin']])
    await session.refresh()
    expect(mock.refreshes).toBe(1)
  })

  it('the inbox is polled until the sign-out', async () => {
    const { session, run } = await setUp()
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
    onTestFinished(() => vi.useRealTimers())
    const inbox = { poll: vi.fn(), clear: vi.fn() }
    const { pollInbox } = await run('What belongs to a user')
    pollInbox(inbox)
    vi.advanceTimersByTime(30_000)
    await session.signOut()
    vi.advanceTimersByTime(30_000)
    expect([inbox.poll.mock.calls.length, inbox.clear.mock.calls.length]).toEqual([1, 1])
  })
})
