import type { AxiosRequestConfig } from 'axios'

type Address = Pick<AxiosRequestConfig, 'url' | 'baseURL'>

function join(baseURL: string, path: string): string {
  const meetAtOneSlash = !baseURL.endsWith('/') && path[0] === '/' && path[1] !== '/'
  return meetAtOneSlash ? baseURL + path : `${baseURL.replace(/\/+$/, '')}/${path.replace(/^\/+/, '')}`
}

/**
 * Where a request will go, short of its `params`. `getUri` would tell, but merges the whole config again to do so.
 * Versions of axios differ on some URLs. There, `overrides` pins the URL that was judged, so that no other gets the token.
 */
export function targetOf(config: AxiosRequestConfig): { url: string; overrides?: Address } {
  const baseURL = `${config.baseURL || ''}`
  const given = `${config.url ?? ''}`
  const isAbsolute = /^([a-z][a-z\d+.-]*:)?\/\//i.test(given)
  if (!baseURL || (isAbsolute && config.allowAbsoluteUrls !== false)) return { url: given }
  const url = given ? join(baseURL, given) : baseURL
  const versionsDiffer = isAbsolute || baseURL.endsWith('//')
  return versionsDiffer ? { url, overrides: { url, baseURL: '' } } : { url }
}

/** What sends a config to `url`. Where it can, it changes only `baseURL`, as mock adapters match on `url`. */
export function addressFor(url: string, config: AxiosRequestConfig): Address {
  const given = config.url ?? ''
  const kept = { url: given, baseURL: url.slice(0, url.length - given.length) }
  const target = targetOf(kept)
  return target.url === url && !target.overrides ? kept : { url, baseURL: '' }
}
