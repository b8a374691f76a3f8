import { advice, misuse } from '../base/errors'
import { isObject } from '../base/values'

export function reject(problem: string): never {
  throw misuse(problem)
}

export const toList = (value: string | readonly string[] = []): readonly string[] =>
  typeof value === 'string' ? [value] : value

/** A misspelt key would otherwise check nothing, and so let everyone in. */
export function checkKeys(value: unknown, name: string, keys: string[]): void {
  const known = keys.join(', ')
  if (!isObject(value) || Array.isArray(value)) reject(`${name} must be an object with any of: ${known}.`)
  for (const key of Object.keys(value)) {
    if (!keys.includes(key)) reject(`${name} has no "${key}".` + advice(`Use any of: ${known}.`))
  }
}

export function checkRoutePath(name: string, path: string | undefined): void {
  if (!/^\/[^#]*$/.test(path ?? '/')) reject(`"${name}" must be a route's path, starting with "/" and with no "#".`)
}

export function checkPrepare(prepare: unknown): void {
  if (prepare !== undefined && typeof prepare !== 'function') reject('"prepare" must be a function.')
}
