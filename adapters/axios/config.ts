import axios, { type AxiosHeaders, type InternalAxiosRequestConfig } from 'axios'
import { isObject } from '../../src/base/values'
import { isPlainObject, snapshot } from '../web/snapshot'

type Config = InternalAxiosRequestConfig

/** A copy with headers of its own. axios's configs have no prototype, and `Object.assign` is slow over those. */
export function copyOf(config: Config): Config {
  const copy: Record<PropertyKey, unknown> = {}
  for (const name in config) copy[name] = config[name as keyof Config]
  for (const symbol of Object.getOwnPropertySymbols(config)) copy[symbol] = config[symbol as never]
  // Early versions of axios do not export the class.
  const HeadersClass = config.headers.constructor as typeof AxiosHeaders
  // Faster than AxiosHeaders' own copying, which checks every value again.
  copy.headers = Object.assign(new HeadersClass(), config.headers)
  return copy as unknown as Config
}

/** Whether a snapshot would share something with the caller, such as an instance of one of the app's classes. */
function holdsInstance(value: unknown): boolean {
  if (!isObject(value)) return false
  return Array.isArray(value) || isPlainObject(value) ? Object.values(value).some(holdsInstance) : true
}

function queryOf({ params, paramsSerializer }: Config): string {
  return new axios.Axios({}).getUri({ url: '/', params, paramsSerializer }).slice('/?'.length)
}

/** The config as it is now, whatever the caller does to its objects later. */
export function snapshotOf(config: Config): Config {
  const kept = copyOf(config)
  const { url, baseURL, data, params } = config
  if (isObject(url)) kept.url = `${url}`
  if (isObject(baseURL)) kept.baseURL = `${baseURL}`
  if (isObject(data)) kept.data = snapshot(data)
  if (isObject(params)) kept.params = snapshot(params)
  if (holdsInstance(params)) {
    const query = queryOf(config)
    kept.paramsSerializer = { ...config.paramsSerializer, serialize: () => query }
  }
  return kept
}
