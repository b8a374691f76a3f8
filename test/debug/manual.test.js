import { readdirSync, readFileSync } from 'node:fs'
import { defineBackend } from 'tokenlatch/backends'
import { expect, it } from 'vitest'
import { refuseFirst } from '../support/sessions.js'
import { fakePlatform } from '../support/fake-platform.js'
import { blockOf } from '../support/manual-blocks.js'
import { logged } from './logged.js'

it('prints the log that the manual shows', async () => {
  const tokens = (count) => ({ accessToken: `access-${count}`, refreshToken: `refresh-${count}`, expiresIn: 900 })
  const app = logged({
    platform: fakePlatform({ send: async () => ({ status: 200, headers: {}, body: tokens(2) }) }),
    apiUrl: '/api',
    backend: defineBackend({ refresh: '/auth/refresh' }),
    publicPaths: ['/auth/login'],
  })
  await app.request(() => 200, { url: '/api/auth/login', method: 'POST' })
  await app.session.signIn(tokens(1))
  await app.request(refuseFirst, { url: '/api/orders', method: 'GET' })
  expect(`${app.all.join('\n')}\n`).toBe(blockOf('troubleshooting.md', 'Turn on the log', 'text'))
})

it.each(['troubleshooting.md', 'zh-CN/troubleshooting.md'])('%s quotes only words that the log has', (page) => {
  const files = [...readdirSync('adapters/debug').map((name) => `adapters/debug/${name}`), 'src/request/refusals.ts']
  const source = files.map((file) => readFileSync(file, 'utf8')).join()
  const firstCells = readFileSync(`docs/${page}`, 'utf8').match(/^\|[^|]*(?=\|[^|\n]*\|[^|\n]*\|$)/gm)
  const quotes = firstCells.flatMap((cell) => cell.match(/`[^`]+`/g) ?? [])
  // What fills a line's gaps is not in the source.
  const wordsOf = (quote) => quote.slice(1, -1).replace(/\.$| ([A-Z_]{4,}|\d+)$|(?<=:) expired$/, '')
  expect(quotes.length).toBeGreaterThan(25)
  expect(quotes.filter((quote) => !source.includes(wordsOf(quote)))).toEqual([])
})
