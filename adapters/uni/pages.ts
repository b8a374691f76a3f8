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
  if (!page) return undefined
  const query = Object.entries(page.options ?? {})
    .map((pair) => pair.map(encodeOption).join('='))
    .join('&')
  return query ? `/${page.route}?${query}` : `/${page.route}`
}

const isOnTop = (url: string): boolean => currentUrl()?.split('?')[0] === url.split('?')[0]

/** Resolves once the page is on top. H5 reports success before that, while the page's code is still loading. */
export function openPage(url: string, method: 'reLaunch' | 'navigateTo'): Promise<void> {
  return new Promise((resolve, reject) => {
    function poll(pollsLeft: number): void {
      if (isOnTop(url)) resolve()
      else if (pollsLeft > 0) setTimeout(() => poll(pollsLeft - 1), POLL_MS)
      else reject(new Error(`${url} did not open.`))
    }
    const options = { url, success: () => poll(MAX_POLLS), fail: reject }
    if (method === 'navigateTo') uni.navigateTo(options)
    else uni.reLaunch(options)
  })
}
