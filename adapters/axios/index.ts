import type {
  AxiosAdapter,
  AxiosInstance,
  AxiosRequestTransformer,
  AxiosResponse,
  InternalAxiosRequestConfig,
} from 'axios'
import { misuse } from '../../src/base/errors'
import { isDisposed } from '../../src/base/internals'
import type { AuthMode, Session } from '../../src/index'
import { checkSession } from '../check-session'
import { layerOf, markLayer } from '../web/layers'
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

  /** Puts the session in front of the config's adapter. `transform` is the one that `wrapAfterInterceptors` added. */
  function wrap(config: Config, transform?: AxiosRequestTransformer): AxiosAdapter {
    const inner = config.adapter
    function wrapper(dispatched: Config): Promise<AxiosResponse> {
      // This config comes back to the app in replies and errors. Sent again, it must be as the app made it.
      if (dispatched.adapter === wrapper) dispatched.adapter = inner
      if (transform) dispatched.transformRequest = transformsOf(dispatched).filter((other) => other !== transform)
      return dispatch(session, dispatched, inner)
    }
    markLayer({ session, wrapper, inner })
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
    // The session that was attached next has wrapped the adapter already.
    const successor = isDisposed(session) ? layerOf(config.adapter)?.session : undefined
    if (successor !== session && successor?.apiUrl === session.apiUrl) detach()
    else if (isOnlyInterceptor || successor) wrap(config)
    else wrapAfterInterceptors(config)
    return config
  }

  const id = interceptors.use(intercept, null, { synchronous: true })
  const detach = (): void => interceptors.eject(id)
  return detach
}
