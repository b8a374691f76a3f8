declare const WorkerGlobalScope: unknown

export const isPage = (): boolean => typeof document !== 'undefined'

/** A browser's worker. Servers that imitate one have no IndexedDB, and there one session must not hear of another. */
export const isWorker = (): boolean => typeof WorkerGlobalScope !== 'undefined' && typeof indexedDB !== 'undefined'
