import { isApp, type HostResult, type Navigation, type Uni } from './host'
import { isOnTop } from './pages'
import { pollFor } from './waiting'

declare const uni: Uni

/** App's pages are on the device. Elsewhere a page's code may have to be fetched before the host answers. */
const answerMs = (): number => (isApp() ? 1000 : 3000)
const OPEN_MS = 10_000

export function navigate(method: Navigation, options: object): void {
  if (method === 'navigateTo') uni.navigateTo(options)
  else if (method === 'redirectTo') uni.redirectTo(options)
  else if (method === 'switchTab') uni.switchTab(options)
  else uni.reLaunch(options)
}

type Answer = { kind: 'success' } | { kind: 'fail'; failure: HostResult } | { kind: 'none' }

/** No callback runs for a navigation that an interceptor vetoes, or that App drops while another page is opening. */
function ask(method: Navigation, url: string): Promise<Answer> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve({ kind: 'none' }), answerMs())
    function answer(given: Answer): void {
      clearTimeout(timer)
      resolve(given)
    }
    function fail(failure: HostResult): void {
      // H5 and App refuse a URL while an earlier navigation to it is open, as a dropped one stays.
      if (!/ locked$/.test(`${failure.errMsg}`)) answer({ kind: 'fail', failure })
    }
    navigate(method, { url, success: () => answer({ kind: 'success' }), fail })
  })
}

/** Resolves once the page is on top. `navigateTo` fails on a full stack, and `redirectTo` too for a tab page. */
export async function openPage(url: string, method: Navigation): Promise<void> {
  const answer = await ask(method, url)
  if (isOnTop(url)) return
  if (answer.kind === 'none') throw Object.assign(new Error(`${method} to ${url} got no answer.`), { isDropped: true })
  if (answer.kind === 'fail') {
    if (method === 'reLaunch') throw answer.failure
    return openPage(url, method === 'navigateTo' ? 'redirectTo' : 'reLaunch')
  }
  // H5 reports success while the page's code is still loading.
  if (!(await pollFor(OPEN_MS, () => isOnTop(url)))) throw new Error(`${url} did not open.`)
}
