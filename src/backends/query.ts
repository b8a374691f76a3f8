import { encodeQuery } from '../base/url'
import { merge } from '../base/values'

/** The URL with these parameters after its own. One that is undefined is left out. */
export function withQuery(url: string, query: Record<string, string | undefined> = {}): string {
  const text = encodeQuery(merge(query) as Record<string, string>)
  return text ? url + (url.includes('?') ? '&' : '?') + text : url
}
