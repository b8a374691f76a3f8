import { misuse } from '../src/errors'
import { fieldsOf, isFunction } from '../src/values'

export function checkSession(session: unknown, caller: string): void {
  if (!isFunction(fieldsOf(session).execute)) throw misuse(`${caller} takes the result of createSession first.`)
}
