// Mini-programs have no `URL`, so this reads just enough of one. Whatever hosts could read in two ways is refused.

export interface Url {
  /** Lower case, with no default port. Empty for a path on a host that has no origin. */
  origin: string
  /** With `.` and `..` resolved. */
  path: string
  /** The query and the hash. */
  rest: string
}

// Hosts drop control characters and outer spaces before they parse, which can turn a path into a host or into `..`.
// eslint-disable-next-line no-control-regex
const AMBIGUOUS = /[\0-\x1f]|^ |(\.|%2e) +$/i
const ABSOLUTE = /^(https?:)?\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d*))?(\/[^]*)?$/i
const SCHEME_OR_HOST = /^([a-z][\w+.-]*:|[/\\]{2})/i

function resolveDots(path: string): string {
  if (!/\/(\.|%2e)/i.test(path)) return path
  const kept: string[] = []
  let endsInDots = false
  for (const segment of path.split('/').slice(1)) {
    const dots = segment.replace(/%2e/gi, '.')
    endsInDots = dots === '.' || dots === '..'
    if (dots === '..') kept.pop()
    if (!endsInDots) kept.push(segment)
  }
  if (endsInDots) kept.push('')
  return `/${kept.join('/')}`
}

/** Resolves an http(s) or relative URL as a browser would. Undefined for any other, and when in doubt. */
export function parseUrl(text: string, base: Url = { origin: '', path: '/', rest: '' }): Url | undefined {
  const end = text.search(/[?#]|$/)
  const head = text.slice(0, end)
  if (AMBIGUOUS.test(head)) return undefined

  let { origin } = base
  let path = head
  const absolute = ABSOLUTE.exec(head)
  if (absolute) {
    const [, scheme = origin.split('/')[0], host, port, absolutePath = '/'] = absolute
    if (!scheme) return undefined
    const isDefaultPort = !port || Number(port) === (/s/i.test(scheme) ? 443 : 80)
    origin = `${scheme}//${host}${isDefaultPort ? '' : `:${Number(port)}`}`.toLowerCase()
    path = absolutePath
  } else if (SCHEME_OR_HOST.test(head)) {
    return undefined
  }

  path = path.replace(/\\/g, '/') || base.path
  if (path[0] !== '/') path = base.path.slice(0, base.path.lastIndexOf('/') + 1) + path
  return { origin, path: resolveDots(path), rest: text.slice(end) }
}

export const formatUrl = ({ origin, path, rest }: Url): string => origin + path + rest

export const trimSlash = (text: string): string => text.replace(/\/$/, '')

/** Appends a relative URL to a base, and leaves an absolute one as it is. */
export const joinUrl = (base: string, url: string): string =>
  SCHEME_OR_HOST.test(url) ? url : `${base}/${url.replace(/^\//, '')}`

export const encodeQuery = (fields: Record<string, string>): string =>
  Object.entries(fields)
    .map((pair) => pair.map(encodeURIComponent).join('='))
    .join('&')
