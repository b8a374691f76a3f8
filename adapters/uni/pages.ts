import { isH5, type Uni } from './host'

declare const uni: Uni
declare function getCurrentPages(): { route: string; options?: Record<string, string> }[]

const POLL_MS = 50
const MAX_POLLS = 200

/** H5 and Alipay decode a page's options. WeChat leaves them as they were written, and so never with a delimiter inside. */
const encodeOption = (value: string): string => (isH5() || /[?&#=]/.test(value) ? encodeURIComponent(value) : value)

/** Built from `route` and `options`, because `$page.fullPath` is encoded twice. There is no page yet during `onLaunch`. */
export function currentUrl(): string | undefined {
  const page = getCurrentPages().slice(-1)[0]
  const query = Object.entries(page?.options ?? {})
    .map((pair) => pair.map(encodeOption).join('='))
    .join('&')
  return page && `/${page.route}${query && '?'}${query}`
}

/** Resolves once the page is on top. H5 reports success before that, while the page's code is still loading. */
export const openPage = (url: string, keepsStack: boolean): Promise<void> =>
  new Promise((resolve, fail) => {
    let polls = 0
    function success(): void {
      if (currentUrl()?.split('?')[0] === url.split('?')[0]) resolve()
      else if (polls++ < MAX_POLLS) setTimeout(success, POLL_MS)
      else fail(new Error(`${url} did not open.`))
    }
    if (keepsStack) uni.navigateTo({ url, success, fail })
    else uni.reLaunch({ url, success, fail })
  })
