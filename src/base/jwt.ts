import { fieldsOf, isString, type Fields } from './values'

const BASE64URL = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'

/** A JWT's claims, unverified: they only time a refresh and tell users apart. Any other token has none. */
export function readClaims(token: unknown): Fields {
  const [, payload = ''] = (isString(token) && /^[^.]+\.([\w-]+)=*\.[^.]*$/.exec(token)) || []
  // Mini-programs have no atob or TextDecoder. Percent-escapes let decodeURIComponent read the UTF-8.
  let escaped = ''
  let buffer = 0
  let bits = 0
  for (const character of payload) {
    buffer = (buffer << 6) | BASE64URL.indexOf(character)
    bits += 6
    if (bits >= 8) {
      bits -= 8
      escaped += `%${((buffer >> bits) & 255).toString(16).padStart(2, '0')}`
    }
  }
  try {
    return fieldsOf(payload && JSON.parse(decodeURIComponent(escaped)))
  } catch {
    return {}
  }
}
