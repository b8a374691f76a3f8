import type { AxiosInstance, AxiosRequestTransformer, AxiosResponse, InternalAxiosRequestConfig } from 'axios'
import { misuse } from '../../src/errors'
import type { AuthMode, Session } from '../../src/index'
import { checkSession } from '../check-session'
import { toExchange } from './exchange'

declare module 'axios' {
  interface AxiosRequestConfig {
    /** How the session treats this request. Default: 'required', or what `publicPaths` and `optionalPaths` say. */
    authMode?: AuthMode
  }
}

type Config = InternalAxiosRequestConfig

/**
 * Sends the instance's requests through the session, and gives the function that detaches it.
 * It wraps each request's adapter, so the app's interceptors and transforms run once, however often it is replayed.
 */
export function attachAxios(session: Session, instance: AxiosInstance): () => void {
  checkSession(session, 'attachAxios')
  const interceptors = (instance as Partial<AxiosInstance> | undefined)?.interceptors?.request
  if (!interceptors) throw misuse('attachAxios takes an axios instance second, such as axios.create().')
  const wrappers = new WeakSet<object>()

  function wrapAdapter(config: Config): void {
    const inner = config.adapter
    if (wrappers.has(inner as object)) return
    const wrapper = async (dispatched: Config): Promise<AxiosResponse> => {
      // This config comes back to the app in replies and errors. Sent again, it must be as the app made it.
      if (dispatched.adapter === wrapper) dispatched.adapter = inner
      const transforms = dispatched.transformRequest
      if (Array.isArray(transforms) && transforms.includes(wrapLast)) {
        dispatched.transformRequest = transforms.filter((transform) => transform !== wrapLast)
      }
      const { exchange, settle } = toExchange(dispatched, inner)
      return settle(await session.execute(exchange))
    }
    wrappers.add(wrapper)
    config.adapter = wrapper
  }

  /** Transforms run after all interceptors, so this one catches an adapter that a later interceptor has set. */
  function wrapLast(this: Config, data: unknown): unknown {
    wrapAdapter(this)
    return data
  }

  const id = interceptors.use(
    (config) => {
      wrapAdapter(config)
      if ((interceptors as { handlers?: unknown[] }).handlers?.length !== 1) {
        config.transformRequest = ([] as AxiosRequestTransformer[]).concat(config.transformRequest ?? [], wrapLast)
      }
      return config
    },
    null,
    { synchronous: true },
  )
  return () => interceptors.eject(id)
}
