import type {
  AxiosAdapter,
  AxiosInstance,
  AxiosRequestTransformer,
  AxiosResponse,
  InternalAxiosRequestConfig,
} from 'axios'
import { misuse } from '../../src/base/errors'
import type { AuthMode, Session } from '../../src/index'
import { checkSession } from '../check-session'
import { dispatch } from './dispatch'

declare module 'axios' {
  interface AxiosRequestConfig {
    /** How the session treats this request. Default: 'required', or what `publicPaths` and `optionalPaths` say. */
    authMode?: AuthMode
    /** Whose request this was, on the config of a reply or an error. Delete it to send that config as whoever is signed in. */
    authOwner?: Record<string, string>
  }
}

type Config = InternalAxiosRequestConfig

/** An adapter that is one of our wrappers names the APIs of its session, and of those that it wraps in turn. */
const apiUrlsOf = (adapter: Config['adapter']): string[] | undefined =>
  (adapter as { apiUrls?: string[] } | undefined)?.apiUrls

const transformsOf = (config: Config): AxiosRequestTransformer[] =>
  ([] as AxiosRequestTransformer[]).concat(config.transformRequest ?? [])

/**
 * Such versions drop `authMode`, or join `baseURL` on before the adapter is called. They have no version number, so
 * they are told by their defaults, which lack `maxBodyLength`.
 */
const isTooOld = ({ defaults }: Partial<AxiosInstance>): boolean =>
  typeof defaults?.adapter === 'function' && defaults.maxContentLength === -1 && !('maxBodyLength' in defaults)

/**
 * Sends the instance's requests through the session, and gives the function that detaches it.
 * It wraps each request's adapter, so the app's interceptors and transforms run once, however often it is replayed.
 */
export function attachAxios(session: Session, instance: AxiosInstance): () => void {
  checkSession(session, 'attachAxios', 'transport')
  const interceptors = (instance as Partial<AxiosInstance> | undefined)?.interceptors?.request
  if (!interceptors) throw misuse('attachAxios takes an axios instance second.')
  if (isTooOld(instance)) throw misuse('attachAxios needs axios 0.21 or later.')

  const ownApiUrls = [session.apiUrl]

  /** Puts the session in front of the config's adapter. `transform` is the one that `wrapAfterInterceptors` added. */
  function wrap(config: Config, transform?: AxiosRequestTransformer): AxiosAdapter {
    const inner = config.adapter
    function wrapper(dispatched: Config): Promise<AxiosResponse> {
      // This config comes back to the app in replies and errors. Sent again, it must be as the app made it.
      if (dispatched.adapter === wrapper) dispatched.adapter = inner
      if (transform) dispatched.transformRequest = transformsOf(dispatched).filter((other) => other !== transform)
      return dispatch(session, dispatched, { adapter: inner, hasFallback: apiUrlsOf(inner)?.includes(session.apiUrl) })
    }
    wrapper.apiUrls = apiUrlsOf(inner)?.concat(ownApiUrls) ?? ownApiUrls
    config.adapter = wrapper
    return wrapper
  }

  /** Transforms run after all interceptors, so one catches an adapter that a later interceptor has set. */
  function wrapAfterInterceptors(config: Config): void {
    let wrapper = wrap(config, wrapAgain)
    function wrapAgain(this: Config | undefined, data: unknown): unknown {
      // Before 0.21.2 a transform is not told its config: `this` is undefined, or the global object.
      const current = this?.transformRequest ? this : config
      if (current.adapter !== wrapper) wrapper = wrap(current, wrapAgain)
      return data
    }
    config.transformRequest = transformsOf(config).concat(wrapAgain)
  }

  function intercept(config: Config): Config {
    // axios normalises the headers for every transform, so one is added only where it can be needed.
    const isOnlyInterceptor = (interceptors as { handlers?: unknown[] }).handlers?.length === 1
    if (isOnlyInterceptor) wrap(config)
    else wrapAfterInterceptors(config)
    return config
  }

  const id = interceptors.use(intercept, null, { synchronous: true })
  return () => interceptors.eject(id)
}
