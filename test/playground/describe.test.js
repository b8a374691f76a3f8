import { defineBackend } from 'tokenlatch/backends'
import { describe, expect } from 'vitest'
import { IN_CHROMIUM, playgroundTest } from './fixtures.js'

describe('the panel that describes a server', IN_CHROMIUM, () => {
  const it = playgroundTest()

  async function openPanel(visit) {
    const { page, choose } = await visit({ permissions: ['clipboard-read', 'clipboard-write'] })
    const panel = page.getByRole('region', { name: 'Describe your server' })
    return {
      page,
      panel,
      choose,
      paste: (reply) => panel.getByLabel("Your login reply's body").fill(reply),
      pick: (name, path) => panel.getByLabel(`Path of ${name}`, { exact: true }).selectOption(path),
      found: (name) => panel.locator(`tr:has(code:text-is("${name}")) td`).last().innerText(),
    }
  }

  it('shows what is found, is told the rest, and gives the description to copy', async ({ visit }) => {
    const { page, panel, pick, found } = await openPanel(visit)
    await panel.getByRole('button', { name: 'Try an example' }).click()
    expect([await found('accessToken'), await found('expiresIn')]).toEqual(['example-access-1', 'none'])
    await pick('expiresIn', 'data.ttl')
    await pick('user', 'data.account')
    expect([await found('expiresIn'), await found('user'), await found('userId')]).toEqual(['900 s', '{"id":7}', '7'])

    await panel.getByRole('button', { name: 'Copy the description' }).click()
    await panel.getByText('Copied.').waitFor()
    const code = await page.evaluate(() => navigator.clipboard.readText())
    expect(new Function('defineBackend', `return { ${code} }`)((description) => description).backend).toEqual({
      fields: { expiresIn: 'data.ttl', user: 'data.account' },
      refresh: '/auth/refresh',
      logout: '/auth/logout',
    })
  })

  it('keeps the reply and its paths when any menu changes', async ({ visit }) => {
    const { panel, choose, paste, pick, found } = await openPanel(visit)
    const reply = '{ "session": { "ticket": "ticket-1" } }'
    await paste(reply)
    await pick('accessToken', 'session.ticket')
    await choose({ dialect: 'yudao', transport: 'fetch', storage: 'memory', routing: 'hash' })
    expect([await panel.getByRole('textbox').inputValue(), await found('accessToken')]).toEqual([reply, 'ticket-1'])
  })

  it('picks a token wherever it is, and gives code that finds it there', async ({ visit }) => {
    const { panel, paste, pick, found } = await openPanel(visit)
    const menus = Array(50).fill({ children: Array(20).fill({ title: 'Menu' }) })
    for (const [body, path] of [
      [{ data: { keys: [{ value: 'other-1' }, { value: 'wanted-1' }] } }, 'data.keys.1.value'],
      [{ data: ['wanted-1', 'other-1'] }, 'data.0'],
      [[[{ key: 'wanted-1' }]], '0.0.key'],
      [{ menus, keys: [{ value: 'wanted-1' }] }, 'keys.0.value'],
      [{ a: { b: 'other-1' }, 'a.b': 'wanted-1' }, "['a.b']"],
      [{ "it's[0]": [{ '': 'wanted-1' }] }, "['it\\'s[0]']['0']['']"],
    ]) {
      await paste(JSON.stringify(body))
      await pick('accessToken', path)
      expect(await found('accessToken'), path).toBe('wanted-1')
      const code = await panel.locator('pre').textContent()
      const { backend } = new Function('defineBackend', `return { ${code} }`)(defineBackend)
      expect(backend.readGrant(body).accessToken, code).toBe('wanted-1')
    }
  })

  it('says why a reply cannot be read', async ({ visit }) => {
    const { panel, paste, pick, found } = await openPanel(visit)
    await paste('{ "token": ')
    await panel.getByText('This is not valid JSON.').waitFor()
    await paste('{ "session": { "ticket": "ticket-1" } }')
    await panel.getByText("fields: { accessToken: 'session.ticket' }.").waitFor()
    await pick('accessToken', 'session.ticket')
    expect(await found('accessToken')).toBe('ticket-1')
    await paste('{ "token": "token-2" }')
    expect(await found('accessToken')).toBe('token-2')
  })

  it('shows markup as text, and neither sends nor stores what is pasted', async ({ visit }) => {
    const { page, panel, paste, pick, found } = await openPanel(visit)
    const requests = []
    page.on('request', (request) => requests.push(request.url() + request.postData()))
    const markup = '<img src=/pasted>'
    await paste(JSON.stringify({ token: 'pasted-1', [markup]: markup }))
    await pick('user', markup)
    expect([await found('user'), await panel.locator('img').count()]).toEqual([`"${markup}"`, 0])
    const kept = await page.evaluate(() =>
      JSON.stringify([localStorage, sessionStorage, document.cookie, location.href]),
    )
    expect([kept, ...requests].join()).not.toContain('pasted')
  })
})
