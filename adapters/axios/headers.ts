// axios 1 keeps headers in an AxiosHeaders, which ignores case. axios 0.x keeps them in a plain object.
import type { AxiosHeaders, InternalAxiosRequestConfig } from 'axios'
import { isFunction } from '../../src/base/values'

type Config = InternalAxiosRequestConfig

/** Asked of the config, as the app's instance may come from another copy of axios than the one imported here. */
export const isFromAxios0 = (config: Config): boolean => !isFunction(config.headers.get)

function spellingsOf(headers: object, names: readonly string[]): string[] {
  const wanted = names.map((name) => name.toLowerCase())
  return Object.keys(headers).filter((name) => wanted.includes(name.toLowerCase()))
}

export function removeHeaders(headers: object, names: readonly string[]): void {
  for (const name of spellingsOf(headers, names)) Reflect.deleteProperty(headers, name)
}

export function hasHeader(config: Config, name: string): boolean {
  const { headers } = config
  // `false` is axios's way to leave a header out, and so counts as the caller's own value.
  const isSet = isFromAxios0(config)
    ? spellingsOf(headers, [name]).some((spelling) => headers[spelling] != null)
    : headers.get(name) != null
  // axios turns `auth` into this header later.
  return isSet || (Boolean(config.auth) && /^authorization$/i.test(name))
}

export function addHeaders(config: Config, added: Record<string, string>): void {
  // axios 0.x would send a null under another spelling too, as the word.
  if (isFromAxios0(config)) removeHeaders(config.headers, Object.keys(added))
  Object.assign(config.headers, added)
}

/** Empty headers of the kind that this config has. */
export function emptyHeadersFor(config: Config): object {
  // Early versions of axios 1 do not export the class.
  return isFromAxios0(config) ? {} : new (config.headers.constructor as typeof AxiosHeaders)()
}
