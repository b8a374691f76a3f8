import { isString, type Fields } from '../base/values'

const FORM = /^[\w.-]+=[^&\n]*(&[\w.-]+=[^&\n]*)*&?$/
/** A bare token with padding is not a field's name. */
const BASE64 = /^[^=]*=+$/

/** Parses text that is form encoding, whatever its content type. Anything else is left as it is. */
export function parseForm(body: unknown): unknown {
  if (!isString(body) || !FORM.test(body.trim()) || BASE64.test(body.trim())) return body
  const fields: Fields = {}
  try {
    for (const pair of body.trim().split('&').filter(Boolean)) {
      const [name = '', ...value] = pair.split('=')
      fields[name] = decodeURIComponent(value.join('=').replace(/\+/g, ' '))
    }
    return fields
  } catch {
    return body
  }
}
