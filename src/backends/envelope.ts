// Most servers wrap what they send as `{ code, msg, data }`, and many apps unwrap it in an interceptor.
import { fieldsOf, toId, type Fields } from '../base/values'

export const dataOf = (body: unknown): unknown => fieldsOf(body).data || body

/** The body's `data` if the token is there under one of these names, else the body itself. */
export function fieldsWithToken(body: unknown, ...names: string[]): Fields {
  const data = fieldsOf(fieldsOf(body).data)
  return names.some((name) => data[name]) ? data : fieldsOf(body)
}

export const messageOf = (body: unknown): string => toId(fieldsOf(body).msg || fieldsOf(body).message) || ''

/** Whether the body owns up to a failure, on a server whose success code is 0 or 200. */
export function isFailure(body: unknown): boolean {
  const { code, success } = fieldsOf(body)
  const hasSuccessCode = /^(0+|200)$/.test(`${code || 0}`)
  return `${success}` === 'false' || !hasSuccessCode
}
