// @vitest-environment happy-dom
import { describe, expect, it, vi } from 'vitest'
import { nextTick, ref } from 'vue'
import { ADMIN, sessionOf, VIEWER } from '../support/binding-sessions.js'
import { mount } from './mount.js'

async function displayAfter(root, step) {
  await step()
  await nextTick()
  await nextTick()
  return root.querySelector('b').style.display
}

describe('v-can', () => {
  it("follows the session both ways, and restores the element's own display", async () => {
    const { session } = await sessionOf()
    const { root } = mount(session, '<b v-can="\'user.add\'" style="display: flex" />')
    const seen = []
    for (const step of [
      () => {},
      () => session.signIn(ADMIN),
      () => session.signIn(VIEWER),
      () => session.signIn(ADMIN),
      session.signOut,
    ]) {
      seen.push(await displayAfter(root, step))
    }
    expect(seen).toEqual(['none', 'flex', 'none', 'flex', 'none'])
  })

  it('follows its value, and a bound style that changes while it hides', async () => {
    const { session } = await sessionOf(VIEWER)
    const [need, display] = [ref('user.list'), ref('flex')]
    const { root } = mount(session, '<b v-can="need" :style="{ display }" />', { need, display })
    expect(await displayAfter(root, () => (need.value = { roles: ['admin'] }))).toBe('none')
    expect(await displayAfter(root, () => (display.value = 'grid'))).toBe('none')
    expect(await displayAfter(root, () => (need.value = 'user.list'))).toBe('grid')
  })

  it.each(['v-can="\'user.add\'" v-show="open"', 'v-show="open" v-can="\'user.add\'"'])(
    'shows only if both allow: %s',
    async (both) => {
      const { session } = await sessionOf(VIEWER)
      const open = ref(false)
      const { root } = mount(session, `<b ${both} />`, { open })
      expect(await displayAfter(root, () => (open.value = true))).toBe('none')
      expect(await displayAfter(root, () => session.signIn(ADMIN))).toBe('')
      expect(await displayAfter(root, () => session.signIn(VIEWER))).toBe('none')
      expect(await displayAfter(root, () => (open.value = false))).toBe('none')
      expect(await displayAfter(root, () => session.signIn(ADMIN))).toBe('none')
      expect(await displayAfter(root, () => (open.value = true))).toBe('')
    },
  )

  it('lets a list be reordered around hidden items, and leaves removed ones alone', async () => {
    const { session } = await sessionOf(VIEWER)
    const items = ref(['user.add', 'user.list', 'user.edit'])
    const { root } = mount(session, '<p><b v-for="item in items" :key="item" v-can="item">{{ item }}</b></p>', {
      items,
    })
    const removed = root.querySelector('b')
    items.value = ['user.edit', 'order.add', 'user.list']
    await nextTick()
    await displayAfter(root, () => session.signIn(ADMIN))
    const shown = [...root.querySelectorAll('b')].filter(({ style }) => style.display !== 'none')
    expect([shown.map((item) => item.textContent), removed.style.display]).toEqual([['user.edit', 'user.list'], 'none'])
  })

  it('reports a wrong requirement, and stays hidden', async () => {
    const { session } = await sessionOf(ADMIN)
    const onError = vi.fn()
    const { root } = mount(
      session,
      '<b v-can="missing" />',
      { missing: undefined },
      (app) => (app.config.errorHandler = onError),
    )
    expect(root.querySelector('b').style.display).toBe('none')
    expect(onError.mock.calls[0][0].message).toContain('requirement')
  })
})
