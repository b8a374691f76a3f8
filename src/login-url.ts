import { encodeQuery, trimSlash, type Url } from './url'

/** A hash that holds a router's path, as in `#/login` or `#!/login`. */
const HASH_ROUTE = /#!?\//

/** Adds a parameter where the login page will look for it: inside a hash route, else before the hash. */
export function withParam(url: string, name: string, value: string): string {
  const end = HASH_ROUTE.test(url) ? url.length : url.search(/#|$/)
  const hasQuery = /\?[^#]*$/.test(url.slice(url.lastIndexOf('#', end - 1) + 1, end))
  return `${url.slice(0, end)}${hasQuery ? '&' : '?'}${encodeQuery({ [name]: value })}${url.slice(end)}`
}

/** A hash route's query comes last, and wins over the page's. */
export function readParam(url: string, name: string): string | undefined {
  const prefix = `${encodeURIComponent(name)}=`
  const pair = url.split(/[#&]/).map((part, index) => (index && part.startsWith(prefix) ? part : part.slice(part.indexOf('?') + 1)))
  try {
    return decodeURIComponent(pair.filter((part) => part.startsWith(prefix)).pop()?.slice(prefix.length) ?? '') || undefined
  } catch {
    return undefined
  }
}

/** Whether `page` is the page that `login` names, with any further parameters. */
export function isSamePage(page: Url, login: Url): boolean {
  const placeOf = ({ origin, path }: Url): string => origin + trimSlash(path)
  const partsOf = ({ rest }: Url): string[] => rest.split(/[?&#]/).map(trimSlash)
  const wanted = HASH_ROUTE.test(login.rest) ? login : { ...login, rest: login.rest.split('#')[0] as string }
  return placeOf(page) === placeOf(login) && partsOf(wanted).every((part) => partsOf(page).includes(part))
}
