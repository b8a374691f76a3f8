import { misuse } from './errors'
import { fieldsOf, isString, isStringList, merge, positive } from './values'

export function expect(isRight: unknown, name: string, expected: string): void {
  if (!isRight) throw misuse(`${name} must be ${expected}.`)
}

const kindOf = (value: unknown): string =>
  isStringList(value) ? 'string[]' : value === 0 || (!isString(value) && positive(value)) ? 'number >= 0' : typeof value

/** Fills in `defaults`. Each given value must be of the kind of its default, or of its example if it has none. */
export function withDefaults<Result>(given: object, defaults: object, examples: object, prefix = ''): Result {
  const known = fieldsOf(merge(defaults, examples))
  for (const [name, value] of Object.entries(merge(given))) {
    expect(name in known, `The option ${prefix}${name}`, `one of ${Object.keys(known).join(', ')}`)
    expect(value !== null && kindOf(value) === kindOf(known[name]), prefix + name, `of type ${kindOf(known[name])}`)
  }
  return merge(defaults, given) as Result
}
