import { tabValue } from './tab-storage'

/** What one authorization request must remember for its callback. */
export interface Transaction {
  state: string
  nonce: string
  verifier: string
  maxAge?: number
  returnTo: string
  startedAt: number
}

export interface Transactions {
  add(transaction: Transaction): void
  /** Gives it once. */
  take(state: string | null): Transaction | undefined
}

/** With the Back button, a user can finish an earlier request than the last. */
const MAX_OPEN = 5

export function createTransactions(storageKey: string): Transactions {
  const stored = tabValue<Transaction[]>(`${storageKey}:oidc`)
  function list(): Transaction[] {
    const value = stored.get()
    return Array.isArray(value) ? value : []
  }

  return {
    add: (transaction) => stored.set([...list(), transaction].slice(-MAX_OPEN)),
    take(state) {
      const all = list()
      const found = all.find((transaction) => transaction?.state === state)
      const others = all.filter((transaction) => transaction !== found)
      if (found) stored.set(others.length > 0 ? others : undefined)
      return found
    },
  }
}
