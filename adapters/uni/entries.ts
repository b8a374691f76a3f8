import { isH5, type HostResult, type Uni } from './host'
import { currentUrl, enteredUrl, isOnTop, routerUrl, topPageUrl } from './pages'
import { pollFor } from './waiting'

declare const uni: Uni

const OPEN_MS = 10_000

/**
 * Tells of the pages that open with no call to uni: the first, one that a link opens in a running app, and on H5 one
 * from the address bar or the history. It waits for each, as a navigation made before then may be lost. Gives the
 * function that stops.
 */
export function watchEntries(listener: (url: string) => void): () => void {
  let isStopped = false
  let isLaunching = true

  async function awaitFirstPage(): Promise<void> {
    await pollFor(OPEN_MS, () => isStopped || topPageUrl())
    isLaunching = false
    const url = currentUrl()
    if (url && !isStopped) listener(url)
  }

  async function awaitPage(url: string | undefined): Promise<void> {
    if (url && (await pollFor(OPEN_MS, () => isStopped || isOnTop(url))) && !isStopped) listener(url)
  }

  function onShow(options: HostResult): void {
    // A launch is a show too.
    if (!isLaunching) void awaitPage(enteredUrl(options))
  }
  // The router moves a moment after the event.
  const onPopState = (): void => void setTimeout(() => awaitPage(routerUrl()))

  void awaitFirstPage()
  if (typeof uni.onAppShow === 'function') uni.onAppShow(onShow)
  if (isH5()) addEventListener('popstate', onPopState)
  return () => {
    isStopped = true
    if (typeof uni.offAppShow === 'function') uni.offAppShow(onShow)
    if (isH5()) removeEventListener('popstate', onPopState)
  }
}
