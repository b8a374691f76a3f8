// @vitest-environment happy-dom
import { createAuth, useAuth } from 'tokenlatch/vue'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { createSSRApp, defineAsyncComponent, h, nextTick, resolveDirective, Suspense, withDirectives } from 'vue'
import { renderToString } from 'vue/server-renderer'
import { ADMIN, countListeners, sessionOf } from '../support/binding-sessions.js'

const Account = {
  setup() {
    const { status, user, can } = useAuth()
    return () =>
      h('div', [
        h('p', `${status.value} ${user.value?.name}`),
        can('user.add') ? h('button') : null,
        withDirectives(h('b', { style: { display: 'flex' } }), [[resolveDirective('can'), 'user.add']]),
      ])
  },
}
const pause = (value) => new Promise((resolve) => setTimeout(resolve, 0, value))
const appOf = (component, session, options) =>
  createSSRApp({ render: () => h('main', h(component)) }).use(createAuth(session, options))
const viewOf = (root) => [
  root.querySelector('p').textContent,
  !!root.querySelector('button'),
  root.querySelector('b').style.display,
]

async function serve(session, options, component = Account) {
  const root = document.createElement('div')
  root.innerHTML = await renderToString(appOf(component, session, options))
  const spies = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'error')]
  onTestFinished(() => spies.forEach((spy) => spy.mockRestore()))
  return { root, complaints: () => spies.flatMap((spy) => spy.mock.calls) }
}

describe('server rendering', () => {
  it.each([
    [ADMIN, ['signedIn admin', true, 'flex']],
    [undefined, ['signedOut undefined', false, 'none']],
  ])('renders as loading, and hydrates with no mismatch (%#)', async (grant, expected) => {
    const server = await sessionOf()
    const listeners = countListeners(server.session)
    const { root, complaints } = await serve(server.session)
    expect([viewOf(root), listeners()]).toEqual([['loading undefined', false, 'none'], 0])
    appOf(Account, (await sessionOf(grant)).session).mount(root)
    await nextTick()
    expect([viewOf(root), complaints()]).toEqual([expected, []])
  })

  it('hydrates a component that loads after the app has mounted', async () => {
    const { root, complaints } = await serve((await sessionOf()).session)
    let arrive
    const late = defineAsyncComponent(() => new Promise((resolve) => (arrive = resolve)))
    appOf(late, (await sessionOf(ADMIN)).session).mount(root)
    await nextTick()
    arrive(Account)
    await expect.poll(() => viewOf(root), { timeout: 10_000 }).toEqual(['signedIn admin', true, 'flex'])
    expect(complaints()).toEqual([])
  })

  it.each([
    ['an async setup', () => h(Suspense, h({ setup: () => Promise.resolve(Account.setup()).then(pause) }))],
    ['a functional component', () => Account.setup()()],
  ])('hydrates %s', async (_, component) => {
    const { root, complaints } = await serve((await sessionOf()).session, {}, component)
    appOf(component, (await sessionOf(ADMIN)).session).mount(root)
    await expect.poll(() => viewOf(root), { timeout: 10_000 }).toEqual(['signedIn admin', true, 'flex'])
    expect(complaints()).toEqual([])
  })

  it('renders serverState, and then what the browser knows', async () => {
    const { session } = await sessionOf(ADMIN)
    const serverState = JSON.parse(JSON.stringify(session.getState()))
    const { root, complaints } = await serve(session, { serverState })
    expect(viewOf(root)).toEqual(['signedIn admin', true, 'flex'])
    appOf(Account, (await sessionOf()).session, { serverState }).mount(root)
    await nextTick()
    expect([viewOf(root), complaints()]).toEqual([['signedOut undefined', false, 'none'], []])
  })
})
