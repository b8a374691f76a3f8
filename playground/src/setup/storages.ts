import { memoryStorage, type KeyValueStorage } from 'tokenlatch'
import { cookieStorage, indexedDbStorage } from 'tokenlatch/browser'
import { encryptedStorage } from 'tokenlatch/encrypted'

export interface StorageKind {
  label: string
  /** Missing for the platform's own storage. */
  create?(): KeyValueStorage
  /** The source of `create`, and the entry point that its function comes from. */
  code?: string
  from?: string
  /** Other tabs cannot see it. */
  isPrivate?: boolean
}

const storages = {
  local: { label: 'localStorage' },
  session: { label: 'sessionStorage', create: () => sessionStorage, code: 'sessionStorage', isPrivate: true },
  cookie: { label: 'Cookie', create: () => cookieStorage(), code: 'cookieStorage()', from: 'tokenlatch/browser' },
  indexedDb: {
    label: 'IndexedDB',
    create: () => indexedDbStorage(),
    code: 'indexedDbStorage()',
    from: 'tokenlatch/browser',
  },
  encrypted: {
    label: 'Encrypted',
    create: () => encryptedStorage(localStorage, { secret: 'replace with a long random string' }),
    code: "encryptedStorage(localStorage, {\n  secret: 'replace with a long random string',\n})",
    from: 'tokenlatch/encrypted',
  },
  memory: {
    label: 'Memory',
    create: () => memoryStorage(),
    code: 'memoryStorage()',
    from: 'tokenlatch',
    isPrivate: true,
  },
} satisfies Record<string, StorageKind>

export const STORAGES: Record<keyof typeof storages, StorageKind> = storages
