// The parts of TanStack Query 5 that this adapter uses. Its classes have private fields, so their own types would fit
// only the one copy of query-core that they came from.

export type Retry = boolean | number | ((failures: number, error: unknown) => boolean)

export interface QueryOptions {
  queryHash: string
  enabled?: unknown
  initialData?: unknown
  placeholderData?: unknown
  retry?: Retry
}

export interface QueryState {
  data: unknown
  fetchStatus: 'fetching' | 'paused' | 'idle'
}

export interface Query {
  queryHash: string
  options: QueryOptions
  state: QueryState
  observers?: QueryObserver[]
  /** Set once it is being fetched. */
  promise?: Promise<unknown>
  setOptions(options: QueryOptions): void
  setState(state: Partial<QueryState>): void
  fetch(...args: unknown[]): Promise<unknown>
  isActive(): boolean
  getObserversCount(): number
}

export interface QueryObserver {
  options: QueryOptions
  setOptions(options: QueryOptions): void
  getCurrentQuery(): Query
}

export type QueryEvent =
  | { type: 'added' | 'removed'; query: Query }
  | { type: 'updated'; query: Query; action: { type: string; manual?: boolean } }
  | { type: 'observerAdded' | 'observerRemoved'; query: Query; observer: QueryObserver }

export type Callback = (...args: unknown[]) => unknown

export interface MutationOptions {
  mutationFn?: Callback
  onMutate?: Callback
  onSuccess?: Callback
  onError?: Callback
  onSettled?: Callback
  retry?: Retry
}

export interface Mutation {
  options: MutationOptions
  state: { status: string }
  setOptions(options: MutationOptions): void
  execute(variables: unknown): Promise<unknown>
  continue(): Promise<unknown>
}

export interface MutationObserver {
  reset(): void
}

export type MutationEvent =
  | { type: 'added' | 'removed' | 'updated'; mutation: Mutation }
  | { type: 'observerAdded' | 'observerRemoved'; mutation: Mutation; observer: MutationObserver }

interface Cache<Entry, Event> {
  getAll(): Entry[]
  remove(entry: Entry): void
  subscribe(listener: (event: Event) => void): () => void
}

export interface Client {
  getQueryCache(): Cache<Query, QueryEvent> & {
    get(queryHash: string): Query | undefined
    build(client: Client, options: QueryOptions): Query
  }
  getMutationCache(): Cache<Mutation, MutationEvent>
  defaultQueryOptions(options: QueryOptions): QueryOptions
}

/** A query that has never had data. */
export const blankQueryState = (): QueryState & Record<string, unknown> => ({
  data: undefined,
  dataUpdateCount: 0,
  dataUpdatedAt: 0,
  error: null,
  errorUpdateCount: 0,
  errorUpdatedAt: 0,
  fetchFailureCount: 0,
  fetchFailureReason: null,
  fetchMeta: null,
  isInvalidated: false,
  status: 'pending',
  fetchStatus: 'idle',
})

/** A mutation that has never run. */
export const blankMutationState = (): Mutation['state'] & Record<string, unknown> => ({
  context: undefined,
  data: undefined,
  error: null,
  failureCount: 0,
  failureReason: null,
  isPaused: false,
  status: 'idle',
  variables: undefined,
  submittedAt: 0,
})

/** Passes an entry's options through `adapt`, now and whenever a render sets them again. */
export function adaptOptions<Options>(
  entry: { options: Options; setOptions(options: Options): void },
  adapt: (options: Options) => Options,
): void {
  const setOptions = entry.setOptions.bind(entry)
  entry.setOptions = (options) => {
    setOptions(options)
    entry.options = adapt(entry.options)
  }
  entry.options = adapt(entry.options)
}
