import type { AxiosRequestConfig } from 'axios'

/**
 * Where a request will go, short of its `params`. `getUri` would tell, but merges the whole config again to do so.
 * Versions of axios differ on some URLs. There, `overrides` pins the URL that was judged, so that no other gets the token.
 */
export function targetOf(config: AxiosRequestConfig): { url: string; overrides?: AxiosRequestConfig } {
  const baseURL = `${config.baseURL || ''}`
  const given = `${config.url ?? ''}`
  const isAbsolute = /^([a-z][a-z\d+.-]*:)?\/\//i.test(given)
  if (!baseURL || (isAbsolute && config.allowAbsoluteUrls !== false)) return { url: given }
  const url = given ? `${baseURL.replace(/\/+$/, '')}/${given.replace(/^\/+/, '')}` : baseURL
  const versionsDiffer = isAbsolute || baseURL.endsWith('//')
  return versionsDiffer ? { url, overrides: { url, baseURL: '' } } : { url }
}
