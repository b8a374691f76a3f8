/** A token says all there is to know about its issue, so a tab accepts one before the issuing tab's writes reach it. */
export interface Claims {
  use: 'access' | 'refresh'
  user: string
  grant: string
  /** How many refreshes the grant had had. */
  generation: number
  issuedAt: number
  /** How often the user's grants had been ended, and their tokens expired. A clock cannot order these under fake timers. */
  endings: number
  expiries: number
  /** The step-ups that it carries. */
  acr: string[]
  nonce: string
}

export const randomId = (): string => Math.random().toString(36).slice(2, 10)

function pack(value: unknown): string {
  const bytes = encodeURIComponent(JSON.stringify(value)).replace(/%(..)/g, (_, hex) =>
    String.fromCharCode(parseInt(hex, 16)),
  )
  return btoa(bytes).replace(/=/g, '').replace(/\+/g, '-').replace(/\//g, '_')
}

function unpack(text: string): { mock: Claims } {
  const bytes = atob(text.replace(/-/g, '+').replace(/_/g, '/'))
  return JSON.parse(
    decodeURIComponent(bytes.replace(/[^]/g, (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`)),
  )
}

/** FNV-1a. It catches a damaged or foreign token, and is no defence against a forger. */
function checksum(text: string): string {
  let hash = 0x811c9dc5
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193)
  return (hash >>> 0).toString(16).padStart(8, '0')
}

/** A JWT if given its registered claims, else opaque. */
export function encodeToken(mock: Claims, secret: string, registered?: object): string {
  // An opaque refresh token holds the characters that a client has to escape in a query or a form.
  const text = registered
    ? `${pack({ alg: 'HS256', typ: 'JWT' })}.${pack({ ...registered, mock })}.`
    : pack({ mock }) + (mock.use === 'refresh' ? '+/=' : '')
  return text + checksum(secret + text)
}

export function decodeToken(token: string, secret: string): Claims | undefined {
  const text = token.slice(0, -8)
  if (token !== text + checksum(secret + text)) return undefined
  return unpack(text.split('.')[1] ?? text.replace('+/=', '')).mock
}
