// Most servers wrap what they send as `{ code, msg, data }`, and many apps unwrap it in an interceptor.
import { fieldsOf, positive, toId } from '../base/values'

export const dataOf = (body: unknown): unknown => fieldsOf(body).data || body

export const messageOf = (body: unknown): string => toId(fieldsOf(body).msg || fieldsOf(body).message) || ''

/** Whether the body owns up to a failure, on a server whose success code is 0 or 200. */
export function isFailure(body: unknown): boolean {
  const { code, success } = fieldsOf(body)
  const hasSuccessCode = /^(0+|200)$/.test(`${code || 0}`)
  return `${success}` === 'false' || !hasSuccessCode
}

/** The error of a refresh that gave no token. With a `status` of 400, 401 or 403 the session takes it as a refusal. */
export function noTokenError(body: unknown, status?: number): Error {
  const code = positive(fieldsOf(body).code)
  const withCode = code ? `, with code ${code}` : ''
  return Object.assign(new Error(`The reply holds no access token${withCode}.`), { status })
}
