import { misuse } from './errors'
import { readClaims } from './jwt'
import { isHtml, parseBody } from './reply'
import type { Backend, Grant, Profile } from './types/backend'
import { fieldsOf, isObject, isString, isStringList, toId, type Fields } from './values'

const MAX_TOKEN_LENGTH = 16_384

/** Printable ASCII with no space at either end is what survives as a header value on every host. */
export const isToken = (value: unknown): value is string =>
  isString(value) && value.length <= MAX_TOKEN_LENGTH && /^[ -~]+$/.test(value) && value === value.trim()

export const userIdOf = (grant: Grant): string | undefined => toId(grant.userId) ?? toId(readClaims(grant.accessToken).sub)

export const isProfile = (value: unknown): value is Profile =>
  isObject(value) && [value.roles, value.permissions].every((list) => list === undefined || isStringList(list))

/** The profile fields that are present, as they will read back from storage. */
export function copyProfile({ user, roles, permissions }: Profile): Profile {
  return JSON.parse(JSON.stringify({ user, roles: roles ?? undefined, permissions: permissions ?? undefined }))
}

/** Names the shape of a reply, never its values: they may be secret. */
function describe(body: unknown): string {
  if (isHtml(body)) return 'an HTML page'
  if (!isObject(body)) return body == null ? 'empty' : `a ${typeof body}`
  const code = /^\w{1,10}$/.test(toId(body.code) ?? '') ? `, with code ${body.code}` : ''
  return `{ ${Object.keys(body).slice(0, 8).join(', ')} }${code}`
}

function merge(body: unknown, backend: Backend): Fields | undefined {
  const fields = fieldsOf(body)
  const isGrant =
    isString(fields.accessToken) ||
    (backend.cookie === 'session' &&
      !isHtml(body) &&
      (!backend.readGrant || Object.keys(fields).every((key) => /^(user|userId|roles|permissions|\w+TtlMs)$/.test(key))))
  if (!isGrant) return backend.readGrant?.(body) as Fields | undefined

  // A reply's unwrapped `data` looks like a Grant too, and only the backend can read its lifetimes.
  const merged = { ...fields }
  try {
    for (const [key, value] of Object.entries(backend.readGrant?.(body) ?? {})) merged[key] = value ?? merged[key]
  } catch {
    // The backend's reader need not understand a Grant.
  }
  return merged
}

/** Reads a login reply's body or a Grant. Throws, naming the cause, if it cannot be used. */
export function toGrant(reply: unknown, backend: Backend): Grant {
  const body = isString(reply) && /^\s*\{/.test(reply) ? parseBody(reply) : reply
  const grant = merge(body, backend)
  if (!grant || !(grant.accessToken || backend.cookie === 'session')) {
    throw misuse(`The reply holds no access token: it is ${describe(body)}. Expected the body of a successful reply.`)
  }
  // What the server keeps in an HttpOnly cookie must not be stored where script can read it.
  const accessToken = backend.cookie === 'session' ? undefined : grant.accessToken
  const refreshToken = (!backend.cookie && grant.refreshToken) || undefined
  if ([accessToken, refreshToken].some((token) => token !== undefined && !isToken(token))) {
    throw misuse('A token must be a string of printable ASCII, 16 KiB at most, with no space around it.')
  }
  const profile = copyProfile(grant)
  // A reply may have `roles` of its own shape, which are not worth a failed login.
  const lists = isProfile(profile) ? {} : { roles: undefined, permissions: undefined }
  return { ...grant, ...lists, accessToken, refreshToken } as Grant
}
