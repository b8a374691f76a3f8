import { parseUrl } from '../base/url'

/**
 * Whether a redirect from one URL to the other leaves its origin. The same host's upgrade to https does not, and nor
 * does any redirect from a URL whose origin is unknown.
 */
export function leavesOrigin(from: string, to: string): boolean {
  const start = parseUrl(from)
  if (!start?.origin) return false
  const end = parseUrl(to, start)?.origin
  return end !== start.origin && end !== start.origin.replace(/^http:/, 'https:')
}
