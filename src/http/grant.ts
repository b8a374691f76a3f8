import { misuse } from '../base/errors'
import { readClaims } from '../base/jwt'
import { isHtml, parseBody } from './reply'
import type { Backend, Grant, Profile } from '../types/backend'
import { fieldsOf, isObject, isString, isStringList, merge, toId } from '../base/values'

/** What survives as a header value on every host: up to 16 KiB of printable ASCII, with no space at either end. */
export const isToken = (value: unknown): value is string =>
  isString(value) && /^[ -~]{1,16384}$/.test(value) && value === value.trim()

export const userIdOf = (grant: Grant): string | undefined =>
  toId(grant.userId) || toId(readClaims(grant.accessToken).sub)

export const isProfile = (value: unknown): value is Profile =>
  isObject(value) && [value.roles, value.permissions].every((list) => list === undefined || isStringList(list))

/** Names the shape of a reply and a short `code`, but no other value: they may be secret. */
function describe(body: unknown): string {
  if (!isObject(body)) return isHtml(body) ? 'an HTML page' : body ? typeof body : 'empty'
  return `{ ${Object.keys(body)
    .map((key) => (key === 'code' && /^\w{1,10}$/.test(toId(body.code) || '') ? `code: ${body.code}` : key))
    .join(', ')} }`
}

/** Reads a login reply's body or a Grant. Throws, naming the cause, if it cannot be used. */
export function toGrant(reply: unknown, backend: Backend): Grant {
  const body = isString(reply) && /^\s*\{/.test(reply) ? parseBody(reply) : reply
  const isTokenless = backend.cookie === 'session'
  const isProfileAlone =
    body == null || (isObject(body) && Object.keys(body).every((key) => /^(user|userId|roles|permissions)$/.test(key)))
  const isGrant =
    isString(fieldsOf(body).accessToken) || (isTokenless && (backend.readGrant ? isProfileAlone : !isHtml(body)))
  let read: Grant | undefined
  try {
    read = backend.readGrant && backend.readGrant(body)
  } catch (error) {
    // The backend's reader need not understand a Grant.
    if (!isGrant) throw error
  }
  // A reply's unwrapped `data` can look like a Grant, while only the backend can read its lifetimes.
  const grant = merge<Grant>(isGrant ? fieldsOf(body) : {}, read)
  if (!(isTokenless ? isGrant || read : grant.accessToken)) {
    throw misuse(`The reply holds no access token: it is ${describe(body)}. Expected the body of a successful reply.`)
  }

  // What the server keeps in an HttpOnly cookie must not be stored where script can read it.
  if (isTokenless) delete grant.accessToken
  if (backend.cookie || !grant.refreshToken) delete grant.refreshToken
  if (![grant.accessToken, grant.refreshToken].every((token) => !token || isToken(token))) {
    throw misuse('A token must be printable ASCII, 16 KiB at most, with no space around it.')
  }
  return grant
}
