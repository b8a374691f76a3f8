import { misuse } from '../src/base/errors'
import { fieldsOf, isFunction } from '../src/base/values'

export function checkSession(session: unknown, caller: string): void {
  if (!isFunction(fieldsOf(session).execute)) throw misuse(`${caller} takes the result of createSession first.`)
}
