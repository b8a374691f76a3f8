// The little of IndexedDB that `browser()` needs, so that it brings no library with it.

export async function openDatabase(name: string, create: (database: IDBDatabase) => void): Promise<IDBDatabase> {
  const opening = indexedDB.open(name)
  opening.onupgradeneeded = () => create(opening.result)
  await new Promise((resolve, reject) => {
    opening.onsuccess = resolve
    opening.onerror = () => reject(opening.error)
  })
  return opening.result
}

/** Makes one request of a database that has this one store, and gives its result. */
export async function inStore<Result>(
  name: string,
  storeName: string,
  use: (store: IDBObjectStore) => IDBRequest<Result>,
): Promise<Result> {
  const database = await openDatabase(name, (created) => created.createObjectStore(storeName))
  const transaction = database.transaction(storeName, 'readwrite')
  const request = use(transaction.objectStore(storeName))
  await commit(transaction)
  database.close()
  return request.result
}

/** Resolves when the transaction is over, even if it was aborted. Where there is no `commit`, it ends by itself. */
export function commit(transaction: IDBTransaction): Promise<unknown> {
  transaction.commit?.()
  return new Promise((resolve) => {
    transaction.oncomplete = resolve
    transaction.onabort = resolve
  })
}
