import type { InternalAxiosRequestConfig } from 'axios'
import { fieldsOf, isFunction, isObject, type Fields } from '../../src/base/values'

type Config = InternalAxiosRequestConfig

/** Plug-ins ask whether `isAxiosError` is truthy, and `axios.isAxiosError` whether it is `true`. */
const MARK = 'tokenlatch'

export const isSessionError = (error: unknown): boolean => fieldsOf(error).isAxiosError === MARK

/**
 * axios-retry and retry-axios send any error's `config` again, and take an error with no reply for a network failure.
 * The session has made every try that could help, so their settings on this config are told to make no more.
 */
function stopRetries(config: Fields, error: Fields): void {
  const { 'axios-retry': axiosRetry, raxConfig } = config
  const never = (): boolean => false
  if (isObject(raxConfig)) config.raxConfig = { ...raxConfig, shouldRetry: never }
  if (!isObject(axiosRetry)) return
  const { validateResponse: accepts } = axiosRetry
  config['axios-retry'] = {
    ...axiosRetry,
    retryCondition: never,
    // A reply that this accepts is given to the caller in place of the error.
    validateResponse: isFunction(accepts) ? (reply: unknown) => reply !== error.response && accepts(reply) : accepts,
  }
}

/** Gives an error that the session raised what interceptors expect of axios's own. None of it shows in logs. */
export function dressSessionError(error: unknown, config: Config): void {
  if (!isObject(error) || !Object.isExtensible(error)) return
  const fields = { config, isAxiosError: MARK, toJSON: error.toJSON ?? (() => ({ ...error })) }
  for (const [name, value] of Object.entries(fields)) {
    Object.defineProperty(error, name, { value, writable: true, configurable: true })
  }
  stopRetries(config as unknown as Fields, error)
}
