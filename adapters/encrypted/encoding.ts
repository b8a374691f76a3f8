// Mini-programs have no TextEncoder, TextDecoder, atob or btoa. Percent-escapes stand in for the first two.

const BASE64URL = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_'

export const toUtf8 = (text: string): Uint8Array =>
  Uint8Array.from(encodeURIComponent(text).match(/%..|./g) ?? [], (unit) =>
    unit.length > 1 ? parseInt(unit.slice(1), 16) : unit.charCodeAt(0),
  )

export const fromUtf8 = (bytes: Uint8Array): string =>
  decodeURIComponent(Array.from(bytes, (byte) => `%${byte.toString(16).padStart(2, '0')}`).join(''))

/** Cuts a run of `from`-bit numbers into `to`-bit ones. The last is filled up with zeros. */
function regroup(numbers: number[], from: number, to: number): number[] {
  const groups: number[] = []
  const mask = (1 << to) - 1
  let buffer = 0
  let bits = 0
  for (const number of numbers) {
    buffer = (buffer << from) | number
    bits += from
    while (bits >= to) {
      bits -= to
      groups.push((buffer >> bits) & mask)
    }
  }
  if (bits) groups.push((buffer << (to - bits)) & mask)
  return groups
}

export const toBase64Url = (bytes: Uint8Array): string =>
  regroup(Array.from(bytes), 8, 6)
    .map((digit) => BASE64URL[digit])
    .join('')

/** Throws unless the text is exactly what `toBase64Url` gives, so that no changed character goes unnoticed. */
export function fromBase64Url(text: string): Uint8Array {
  const digits = Array.from(text, (character) => BASE64URL.indexOf(character))
  const bytes = Uint8Array.from(regroup(digits, 6, 8).slice(0, Math.floor((digits.length * 6) / 8)))
  if (toBase64Url(bytes) !== text) throw new Error('Not base64url.')
  return bytes
}
