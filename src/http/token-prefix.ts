import type { Backend, Grant } from '../types/backend'

/** Without one of these at its end, a prefix could be how a random token happens to start. */
const SEPARATOR = /[ :=]/

/** A token less any word before it, whichever the backend adds. */
export const lastWordOf = (token = ''): string => token.slice(token.lastIndexOf(' ') + 1)

/** What the backend's headers put before this token, such as 'Bearer '. */
function prefixesFor(token: string, { authorize }: Pick<Backend, 'authorize'>): string[] {
  return Object.values(authorize?.(token) ?? {})
    .filter((value) => `${value}`.endsWith(token))
    .map((value) => value.slice(0, -token.length).toLowerCase())
    .filter((prefix) => SEPARATOR.test(prefix.slice(-1)))
}

/**
 * Takes off the access token a prefix that the backend would add again. Where the backend adds none, the server may
 * want the text as it is.
 */
export function withBareToken<Holder extends Pick<Grant, 'accessToken'>>(
  holder: Holder,
  backend: Pick<Backend, 'authorize'>,
): Holder {
  const token = holder.accessToken
  if (!token || !SEPARATOR.test(token)) return holder
  const own = prefixesFor(token, backend)
  const found = own.length > 0 && [...own, 'bearer '].find((prefix) => token.toLowerCase().startsWith(prefix))
  const accessToken = found && token.slice(found.length).trim()
  return accessToken ? withBareToken({ ...holder, accessToken }, backend) : holder
}
