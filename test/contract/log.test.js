// @vitest-environment happy-dom
import { logSession } from 'tokenlatch/debug'
import { expect, it } from 'vitest'
import { API, contract, ELSEWHERE } from './harness.js'

contract('logSession', [], (createApp) => {
  it('explains each request, up to a kick, and prints no token', async () => {
    const app = await createApp({ publicPaths: ['/news'] })
    const lines = []
    logSession(app.session, { log: (line) => lines.push(line) })
    const tokens = []
    async function requestWithTokenInUrl() {
      const { accessToken, refreshToken = accessToken } = JSON.parse(app.storage.items.get('tokenlatch'))
      if (accessToken) tokens.push(accessToken, refreshToken)
      await app.request(`/files/${accessToken}?refresh=${refreshToken}`)
    }

    await app.request('/news')
    await app.request(`${ELSEWHERE}/map`)
    await requestWithTokenInUrl()
    app.server.kick('admin')
    await requestWithTokenInUrl()

    expect(lines.slice(1, 4)).toEqual([
      `tokenlatch: GET ${API}/news: no token, because it matches publicPaths.`,
      `tokenlatch: GET ${ELSEWHERE}/map: no token, because it is not under apiUrl (${API}/).`,
      expect.stringContaining(`#1 GET ${API}/files/***: sent with the token in `),
    ])
    const log = lines.join('\n')
    expect(log).toMatch(/#2 HTTP \d+.*: classified as [^]*Signed out: [^]*#2 failed with AuthError/)
    expect(tokens).toHaveLength(4)
    expect(tokens.filter((token) => log.includes(token))).toEqual([])
  })
})
