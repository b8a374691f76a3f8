import { createStore, get, update } from 'idb-keyval'
import { generateKeyPair } from 'oauth4webapi'

const KEY_NAME = 'key'

/**
 * Gives the origin's key pair from IndexedDB, made if there is none. Tokens that were bound to a lost one are then
 * refused, and so is their refresh, which ends the session. A database that fails is an outage, and loses nothing.
 */
export function createLoadKey(): () => Promise<CryptoKeyPair> {
  const store = createStore('tokenlatch-dpop', 'keys')

  async function load(): Promise<CryptoKeyPair> {
    const stored = await get<CryptoKeyPair>(KEY_NAME, store)
    if (stored) return stored
    const made = await generateKeyPair('ES256', { extractable: false })
    let kept = made
    // Another tab may have been first.
    await update<CryptoKeyPair>(
      KEY_NAME,
      (present) => {
        kept = present ?? made
        return kept
      },
      store,
    )
    return kept
  }

  return () =>
    load().catch((error: Error) => {
      throw new Error(`DPoP keeps its key in IndexedDB, which failed with ${error?.name}.`)
    })
}
