import { misuse } from './errors'
import { fieldsOf, isString, isStringList, merge, positive } from './values'

/** `Type` once its defaults are filled in. Only the `Missing` options have none. */
export type WithDefaults<Type, Missing extends keyof Type> = Required<Omit<Type, Missing>> & Pick<Type, Missing>

export function expect(isRight: unknown, name: string, expected: string): void {
  if (!isRight) throw misuse(`${name} must be ${expected}.`)
}

function kindOf(value: unknown): string {
  if (isStringList(value)) return 'string[]'
  if (value === 0 || (!isString(value) && positive(value))) return 'number >= 0'
  return typeof value
}

/** The example for an option that may be Infinity, which no other number may. */
export const exampleDuration = (given: unknown): number => (given === Infinity ? Infinity : 0)

/** Fills in `defaults`. Each given value must be of the kind of its default, or of its example if it has none. */
export function withDefaults<Result>(given: object, defaults: object, examples: object, prefix = ''): Result {
  const known = fieldsOf(merge(defaults, examples))
  for (const [name, value] of Object.entries(merge(given))) {
    expect(name in known, `The option ${prefix}${name}`, `one of ${Object.keys(known).join(', ')}`)
    expect(value !== null && kindOf(value) === kindOf(known[name]), prefix + name, `of type ${kindOf(known[name])}`)
  }
  return merge(defaults, given) as Result
}
