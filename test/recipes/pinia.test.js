import { createPinia } from 'pinia'
import { createAuth } from 'tokenlatch/vue'
import { expect, it } from 'vitest'
import { computed, createApp } from 'vue'
import { runRecipe, signedIn } from '../support/run-recipe.js'

it("the Pinia recipe follows the session, and keeps no user's data for the next", async () => {
  const { mock, session } = await signedIn()
  const { useAccount } = await runRecipe('Pinia', {}, 'vue.md')
  const pinia = createPinia()
  createApp({}).use(createAuth(session)).use(pinia)
  const account = useAccount(pinia)
  const mayAdd = computed(() => account.can('user.add'))

  expect(mayAdd.value).toBe(false)
  account.cart.push('book')
  await session.setProfile({ user: { name: 'admin' }, permissions: ['user.*'] })
  await session.refresh()
  expect([account.status, account.user, mayAdd.value]).toEqual(['signedIn', { name: 'admin' }, true])
  expect(pinia.state.value).toEqual({ account: { cart: ['book'] } })

  await account.signIn(mock.login('viewer'))
  expect(account.cart).toEqual([])
  account.cart.push('pen')
  await account.signOut()
  expect([account.status, mayAdd.value, account.cart]).toEqual(['signedOut', false, []])
})
