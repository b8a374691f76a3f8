import type { AxiosResponse, InternalAxiosRequestConfig } from 'axios'
import { fieldsOf, isString } from '../../src/base/values'
import { leavesOrigin } from '../../src/http/redirect'
import type { Attempt } from '../../src/index'
import { fetchWithToken, type Route } from '../web/redirects'
import { isStream } from '../web/request'

type Config = InternalAxiosRequestConfig
type Send = (input: string | Request, init: RequestInit) => Promise<Response>

/** With CapacitorHttp, an XHR goes by way of this path on the app's own origin, which is no redirect. */
const CAPACITOR_PROXY = /^[^?]*\/_capacitor_https?_interceptor_/

/** axios keeps an adapter for every `env.fetch` that it has seen. So there is one, and the options say what it does. */
function relayFetch(
  input: string | Request,
  { sendAttempt, ...init }: RequestInit & { sendAttempt: Send },
): Promise<Response> {
  return sendAttempt(input, init)
}

/** For the http adapter. Gives the list that each redirect is added to. */
function watchHttp(sent: Config, { tokenHeaders = [] }: Attempt, url: string): string[] {
  const redirects: string[] = []
  const callersHook = sent.beforeRedirect
  sent.beforeRedirect = (options, ...details) => {
    redirects.push(options.href)
    if (leavesOrigin(url, options.href)) {
      const secret = tokenHeaders.map((name) => name.toLowerCase())
      for (const name of Object.keys(options.headers)) {
        if (secret.includes(name.toLowerCase())) Reflect.deleteProperty(options.headers, name)
      }
    }
    callersHook?.(options, ...details)
  }
  return redirects
}

/** For the fetch adapter, which shows nothing of its Response. */
function watchFetch(sent: Config, { tokenHeaders }: Attempt, onRoute: (route: Route) => void): void {
  const callersFetch = sent.env?.fetch as typeof fetch | undefined
  const sendAttempt: Send = async (input, init) => {
    const sending = { tokenHeaders, isStreamed: isStream(sent.data) }
    const { response, ...route } = await fetchWithToken(callersFetch ?? fetch, input, init, sending)
    onRoute(route)
    return response
  }
  sent.env = Object.assign({}, sent.env, { fetch: relayFetch as typeof fetch })
  // `authMode` is for apps that have made `createFetch` their global fetch.
  sent.fetchOptions = Object.assign({}, sent.fetchOptions, { authMode: 'none', sendAttempt })
}

/**
 * Sets up an attempt's config so that the token follows no redirect to another origin, whichever of axios's adapters
 * sends it. Gives the function that tells how its reply was reached.
 */
export function watchRedirects(sent: Config, attempt: Attempt, url: string): (response: AxiosResponse) => Route {
  let fetched: Route | undefined
  const redirects = attempt.claim && watchHttp(sent, attempt, url)
  if (attempt.claim) {
    watchFetch(sent, attempt, (route) => {
      fetched = route
    })
  }

  return ({ request }) => {
    if (fetched) return fetched
    const { responseURL, res } = fieldsOf(request)
    if (isString(responseURL)) return responseURL && !CAPACITOR_PROXY.test(responseURL) ? { url: responseURL } : {}
    const { responseUrl = redirects?.[redirects.length - 1] } = fieldsOf(res)
    return { url: responseUrl as string | undefined, redirects }
  }
}
