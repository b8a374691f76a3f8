// Finds one field of a reply's body: where the description says, or under its usual names.
import { misuse } from '../../base/errors'
import { fieldsOf, isObject, isString } from '../../base/values'
import type { Field, Fields } from './description'

export interface Found {
  path: string
  value: unknown
}

const WRAPPERS = ['data', 'result']

function valueAt(field: Field, body: unknown): unknown {
  if (isString(field)) {
    const names = field.split(/[.[\]]/).filter(Boolean)
    return names.reduce((value, name) => fieldsOf(value)[name], body)
  }
  try {
    const value = field(body)
    return Number.isNaN(value) ? undefined : value
  } catch {
    // A function that is written for a successful login throws on any other reply.
    return undefined
  }
}

/** Undefined where it is missing or null. Many apps unwrap `data` in an interceptor, so the body may be that alone. */
export function readField(field: Field, body: unknown): unknown {
  const value = valueAt(field, body) ?? undefined
  if (value !== undefined || WRAPPERS.some((name) => name in fieldsOf(body))) return value
  return valueAt(field, { data: body, result: body }) ?? undefined
}

/** `access_token`, `accessToken` and `AccessToken` are one name. */
const plainName = (name: string): string => name.toLowerCase().replace(/[_-]/g, '')

/** The values whose plain names match, at the top of the body and under its `data` or `result`. */
export function findByName(body: unknown, names: RegExp): Found[] {
  const found: Found[] = []
  function search(holder: unknown, prefix: string): void {
    for (const [name, value] of Object.entries(fieldsOf(holder))) {
      if (names.test(plainName(name))) found.push({ path: prefix + name, value })
    }
  }
  search(body, '')
  for (const [name, value] of Object.entries(fieldsOf(body))) {
    if (WRAPPERS.includes(name.toLowerCase())) search(value, `${name}.`)
  }
  return found
}

const comparable = (value: unknown): string => (isObject(value) ? JSON.stringify(value) : `${value}`)

/** The value that all the candidates agree on. Throws if they differ. */
export function onlyValue(name: keyof Fields, [first, ...others]: Found[]): unknown {
  const rivals = others.filter(({ value }) => comparable(value) !== comparable(first?.value))
  if (!first || rivals.length === 0) return first?.value
  const paths = [first, ...rivals].map(({ path }) => path).join(' and ')
  throw misuse(
    `The reply has different values at ${paths}. Say which is the ${name}, as in fields: { ${name}: '${first.path}' }.`,
  )
}
