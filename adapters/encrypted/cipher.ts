// Stored values must open for ever: docs/contributing/storage-format.md fixes every constant here.
import { aessiv } from '@noble/ciphers/aes.js'
import { hkdf } from '@noble/hashes/hkdf.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { fromBase64Url, fromUtf8, toBase64Url, toUtf8 } from './encoding'

const PREFIX = 'tle1.'
/** AES-256-SIV takes two keys of 32 bytes. */
const KEY_BYTES = 64

export interface Cipher {
  seal(name: string, text: string): string
  /** Null unless this secret sealed exactly this value under this name. */
  open(name: string, sealed: string): string | null
}

/** AES-SIV (RFC 5297) takes no nonce, so it is as safe in a mini-program, which has no good random source, as anywhere. */
export function createCipher(secret: string): Cipher {
  const key = hkdf(sha256, toUtf8(secret), toUtf8('tokenlatch'), toUtf8('encryptedStorage v1'), KEY_BYTES)
  return {
    seal: (name, text) => PREFIX + toBase64Url(aessiv(key, toUtf8(name)).encrypt(toUtf8(text))),
    open(name, sealed) {
      if (!sealed.startsWith(PREFIX)) return null
      try {
        return fromUtf8(aessiv(key, toUtf8(name)).decrypt(fromBase64Url(sealed.slice(PREFIX.length))))
      } catch {
        return null
      }
    },
  }
}
