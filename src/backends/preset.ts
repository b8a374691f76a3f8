import { misuse } from '../errors'
import type { Backend, Grant, TokenContext, Verdict } from '../types/backend'
import { isObject, isString, type Fields } from '../values'

/** A preset cannot know the app's type of user, so its grants leave that type open. */
export type PresetGrant = Omit<Grant, 'user'>

/** A Backend that fits a session with any type of user. */
export interface Preset extends Omit<Backend, 'readGrant' | 'refresh' | 'readRenewal'> {
  readGrant(body: unknown): PresetGrant | undefined
  refresh?(context: TokenContext): Promise<PresetGrant | Verdict | null>
  readRenewal?(headers: Record<string, string>): PresetGrant | undefined
}

export type Rule = [test: (value: unknown) => unknown, expected: string]

const TEXT: Rule = [(value) => isString(value) && value, 'a non-empty string']
export const HEADER: Rule = [(value) => isString(value) && /^[\w.-]+$/.test(value), 'a header name']

/** Checks a preset's options and fills in `defaults`, which names them all. An option with no rule is text. */
export function withDefaults<Options extends object>(
  defaults: NoInfer<Required<Options>>,
  given: Options | undefined,
  rules: Record<string, Rule> = {},
): Required<Options> {
  const options = defaults as Fields
  const names = Object.keys(options)
  if (given !== undefined && !isObject(given)) throw misuse(`The options must be an object: { ${names.join(', ')} }.`)
  for (const [name, value] of Object.entries(given ?? {})) {
    if (!names.includes(name)) throw misuse(`${name} is not an option. Use one of: ${names.join(', ')}.`)
    if (value === undefined || value === options[name]) continue
    const rule = rules[name] ?? TEXT
    if (!rule[0](value)) throw misuse(`${name} must be ${rule[1]}.`)
    options[name] = value
  }
  return defaults
}
