import { reject } from '../../src/access/check-input'
import { ABORTED, checkRouter, pageUrl, routerPathOf, type Router } from './router'

/**
 * Opens the address from `getReturnUrl()` or `onLoginRequired` in place of the current page: through the router if it
 * lies within it, else by a page load. Rejects if a navigation guard refuses.
 */
export async function followUrl(router: Router, url: string | undefined): Promise<void> {
  checkRouter(router, 'followUrl()')
  if (typeof url !== 'string')
    reject('followUrl() needs a URL. onLoginRequired gets one only if the session has a loginUrl.')
  const path = routerPathOf(router, url)
  if (path === undefined) {
    const page = pageUrl()
    const target = page ? new URL(url, page) : undefined
    if (!target || !/^https?:$/.test(target.protocol))
      reject('followUrl() leaves the router only in a browser, and for http(s).')
    return location.replace(target.href)
  }
  const failure = (await router.replace(path)) as { type?: number } | undefined
  if (failure?.type === ABORTED) throw failure
}
