import axios, { type CancelToken, type InternalAxiosRequestConfig } from 'axios'
import { onSignal } from '../web/request'

type Config = InternalAxiosRequestConfig
type Cancel = (error: unknown) => void

/** axios's published types leave out a cancel token's methods, which came in 0.22. */
type Token = CancelToken & Partial<Record<'subscribe' | 'unsubscribe', (listener: Cancel) => void>>

function onCancelToken(token: Token, cancel: Cancel): () => void {
  if (token.subscribe) {
    token.subscribe(cancel)
    return () => {
      // Until 0.27, a listener that leaves while the token is calling them makes it skip the next.
      if (!token.reason) token.unsubscribe?.(cancel)
    }
  }
  let listener: Cancel | undefined = cancel
  void token.promise.then((reason) => listener?.(reason))
  return () => {
    listener = undefined
  }
}

function abortError(config: Config): unknown {
  // Before 0.27 the class has only its older name.
  const CanceledError = axios.CanceledError ?? axios.Cancel
  // Its constructor takes a config only from 0.28.
  return Object.assign(new CanceledError('canceled'), { config })
}

/** Calls `cancel` with axios's own error if the caller gives up, by either means. Gives the function that stops listening. */
export function listenForAbort(config: Config, cancel: Cancel): () => void {
  const stopSignal = onSignal(config.signal as AbortSignal | undefined, () => cancel(abortError(config)))
  const stopToken = config.cancelToken && onCancelToken(config.cancelToken, cancel)
  return () => {
    stopSignal()
    stopToken?.()
  }
}
