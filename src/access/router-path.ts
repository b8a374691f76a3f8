import { reject } from './check-input'

const PARTS = /^((?:[a-z][a-z\d+.-]*:|[/\\]{2})[/\\]*[^/\\?#]*)?([^?#]*)([^#]*)#?([^]*)/i

const partsOf = (url: string): string[] => (PARTS.exec(url) as string[]).slice(1)
const folderOf = (path: string): string => path.replace(/\/(index\.html)?$/, '')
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
  const [origin, path = '', query = '', hash = ''] = partsOf(url)
  const [rootOrigin = '', rootPath = ''] = partsOf(root)
  if (origin && origin.toLowerCase() !== rootOrigin.toLowerCase()) return undefined
  const base = folderOf(rootPath)
  const rest = query + (hash && `#${hash}`)
  if (root.includes('#')) {
    if (folderOf(path) === base || !(origin || path)) return rooted(hash)
    if (hash[0] === '/') return undefined
  } else if (`${path}/`.toLowerCase().startsWith(`${base}/`.toLowerCase()))
    return rooted(path.slice(base.length)) + rest
  // A bare path outside the root, such as the fallback '/', is one of the router's already.
  return origin ? undefined : rooted(path) + rest
}
