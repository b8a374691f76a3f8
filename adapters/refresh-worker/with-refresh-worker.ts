import { misuse } from '../../src/base/errors'
import { fieldsOf, isFunction, isString } from '../../src/base/values'
import type { Platform } from '../../src/types/platform'
import { isPage, isWorker } from '../browser/host'
import { createCalls } from './calls'
import { linkToWorker } from './worker-link'

const ADVICE =
  'so this page makes its own refresh calls, and a reload during one may end the session. ' +
  "Serve tokenlatch/refresh-worker.js as a file on the page's origin. With Vite, import it with ?url&no-inline."

function checkArguments(platform: Platform, workerUrl: string | URL): void {
  if (!isFunction(fieldsOf(platform).send)) throw misuse('withRefreshWorker takes a platform first, such as browser().')
  const href = isString(workerUrl) ? workerUrl : fieldsOf(workerUrl).href
  if (!href) throw misuse('withRefreshWorker takes the URL of tokenlatch/refresh-worker.js second.')
}

/**
 * The platform, with its refresh calls made by a service worker that outlives the page. `workerUrl` is where the app
 * serves `tokenlatch/refresh-worker.js`. Where no worker can run, the page makes the call.
 */
export function withRefreshWorker(platform: Platform, workerUrl: string | URL): Platform {
  checkArguments(platform, workerUrl)
  // A server and plain http have no service workers, so no reply can have been kept there.
  if (!(isPage() || isWorker()) || !self.isSecureContext) return platform

  let hasWarned = false
  function warnOnce(problem: string): void {
    if (!hasWarned) platform.report?.(misuse(`The refresh worker ${problem}, ${ADVICE}`))
    hasWarned = true
  }

  const resolve = (url: string | URL): URL => new URL(url, isPage() ? document.baseURI : location.href)
  const page = platform as Required<Platform>
  const worker = 'serviceWorker' in navigator ? linkToWorker(resolve(workerUrl), warnOnce) : undefined
  const ownCalls = createCalls(({ refresh, refreshToken, ...request }) => page.send(request, { refresh, refreshToken }))

  return {
    ...platform,
    async send(request, context) {
      if (!context?.refresh) return page.send(request, context)
      const call = { ...request, ...context, refresh: context.refresh, url: resolve(request.url).href }
      return (await worker?.call(call)) ?? ownCalls.make(call)
    },
    forgetReplies(storageKey, prefix) {
      // Both, as the worker may be silent, and the page may be about to leave.
      worker?.forget(storageKey, prefix)
      void ownCalls.forget(storageKey, prefix)
    },
  }
}
