import { reject } from './check-input'

// Browsers skip any number of slashes before a web host. Elsewhere the third one starts the path, as in `file:///app`.
const URL_PARTS = /^((?:(?:https?:|[/\\]{2})[/\\]*|[a-z][a-z\d+.-]*:(?:\/\/)?)[^/\\?#]*)?([^?#]*)([^#]*)#?([^]*)/i

/** A missing part is empty. `query` has its `?`, and `hash` has no `#`. */
function splitUrl(url: string): Record<'origin' | 'path' | 'query' | 'hash', string> {
  const [, origin = '', path = '', query = '', hash = ''] = URL_PARTS.exec(url) ?? []
  return { origin, path, query, hash }
}

const folderOf = (path: string): string => path.replace(/\/(index\.html)?$/, '')
const isWithin = (path: string, folder: string): boolean =>
  `${path}/`.toLowerCase().startsWith(`${folder}/`.toLowerCase())
/** A single leading slash, since a router would hand `//host` to the browser as another origin. */
const rooted = (path: string): string => path.replace(/^[/\\\s]*/, '/')

/**
 * Turns an address, such as `session.getReturnUrl()`, into the path that a router takes. Undefined if it lies outside
 * the router. `root` is the address of the router's `/`: 'https://example.com/app', or 'https://example.com/#' with
 * hash routing.
 */
export function toRouterPath(url: string, root: string): string | undefined {
  if (typeof url !== 'string' || typeof root !== 'string')
    reject("toRouterPath() takes two strings: a URL and the router's root.")
  const { origin, path, query, hash } = splitUrl(url)
  const rootParts = splitUrl(root)
  if (origin && origin.toLowerCase() !== rootParts.origin.toLowerCase()) return undefined

  const base = folderOf(rootParts.path)
  const rest = hash ? `${query}#${hash}` : query
  const usesHashRouting = root.includes('#')
  if (usesHashRouting) {
    const isRoutersPage = folderOf(path) === base || (!origin && !path)
    if (isRoutersPage) return rooted(hash)
    // A route of some other page's router.
    if (hash.startsWith('/')) return undefined
  } else if (isWithin(path, base)) {
    return rooted(path.slice(base.length)) + rest
  }
  // A bare path outside the root, such as the fallback '/', is one of the router's already.
  return origin ? undefined : rooted(path) + rest
}
