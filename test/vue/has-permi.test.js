// @vitest-environment happy-dom
import { createAuth } from 'tokenlatch/vue'
import { expect, it } from 'vitest'
import { createApp, nextTick, ref } from 'vue'
import { runRecipe } from '../support/run-recipe.js'
import { sessionOf } from '../support/binding-sessions.js'

async function mountButton(permissions, list) {
  const { session } = await sessionOf({ accessToken: 'token', permissions })
  const app = createApp({ template: '<button v-hasPermi="list" />', setup: () => ({ list }) }).use(createAuth(session))
  app.config.warnHandler = () => {}
  const { addHasPermi } = await runRecipe("RuoYi's `v-hasPermi`", {}, 'vue.md')
  addHasPermi(app)
  const { $el: button } = app.mount(document.createElement('div'))
  return { session, isShown: () => nextTick().then(() => button.style.display !== 'none') }
}

const LIST = ['system:user:add', 'system:user:edit']

it.each([
  [['system:user:edit'], true],
  [['*:*:*'], true],
  [['system:user:list'], false],
])('the v-hasPermi recipe shows a button for %j: %s', async (permissions, expected) => {
  expect(await (await mountButton(permissions, LIST)).isShown()).toBe(expected)
})

it('the v-hasPermi recipe follows the list and the session', async () => {
  const list = ref(LIST)
  const { session, isShown } = await mountButton(['system:user:list'], list)
  list.value = ['system:user:list']
  expect(await isShown()).toBe(true)
  await session.signOut()
  expect(await isShown()).toBe(false)
})

it('the v-hasPermi recipe refuses an empty list', async () => {
  await expect(mountButton(['*:*:*'], [])).rejects.toThrow('needs a list')
})
