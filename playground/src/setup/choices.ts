import { reactive, watch } from 'vue'
import { DIALECTS } from './dialects'
import { STORAGES } from './storages'

const KEY = 'playground.choices'

/** The first option of each is the default. */
export const MENUS = {
  dialect: { label: 'Server', options: DIALECTS },
  transport: { label: 'Transport', options: { axios: { label: 'axios' }, fetch: { label: 'fetch' } } },
  storage: { label: 'Storage', options: STORAGES },
  routing: { label: 'Routing', options: { history: { label: 'History' }, hash: { label: 'Hash' } } },
}

export type Choices = { [Name in keyof typeof MENUS]: keyof (typeof MENUS)[Name]['options'] }

export const loginUrlOf = ({ routing }: Choices): string => (routing === 'hash' ? '/#/login' : '/login')

function read(): Choices {
  const stored = new URLSearchParams(localStorage.getItem(KEY) ?? '')
  const pick = (name: string, known: string[]): string | undefined =>
    known.find((key) => key === stored.get(name)) ?? known[0]
  return Object.fromEntries(
    Object.entries(MENUS).map(([name, menu]) => [name, pick(name, Object.keys(menu.options))]),
  ) as Choices
}

/** The choices, kept through a reload and in step across tabs. */
export function createChoices(): Choices {
  const choices = reactive(read())
  watch(choices, () => localStorage.setItem(KEY, `${new URLSearchParams(choices)}`))
  addEventListener('storage', ({ key }) => key === KEY && Object.assign(choices, read()))
  return choices
}
