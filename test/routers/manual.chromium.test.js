import { describe, expect, it } from 'vitest'
import { useApp } from './visit.js'

describe.each(['react-router', 'tanstack-router'])("the manual's set-up for %s", (name) => {
  const visit = useApp(`manual-${name}.js`)

  it('logs in, returns to a route with a loader, and opens it again after a reload', async () => {
    const { mock, open } = await visit()
    const tab = await open('/orders?page=2')
    await tab.page.fill('[name=username]', 'admin')
    await tab.page.fill('[name=password]', 'admin')
    await tab.page.click('button')
    await tab.shows('Orders')
    await tab.page.reload()
    await tab.shows('Orders')
    const askers = mock.requests.filter(({ path }) => path === '/orders').map(({ user }) => user)
    expect([tab.path(), askers]).toEqual(['/orders?page=2', ['admin', 'admin']])
  })
})
