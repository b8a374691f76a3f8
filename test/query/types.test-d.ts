import { QueryClient as CoreClient } from '@tanstack/query-core'
import { QueryClient as ReactClient } from '@tanstack/react-query'
import type { Session } from 'tokenlatch'
import { connectQueryClient } from 'tokenlatch/query'

declare const session: Session<{ name: string }>

/** Another copy's classes, whose private fields make them other types. */
declare class OtherCache {
  private entries: unknown
}
declare class OtherClient {
  private cache: OtherCache
  getQueryCache(): OtherCache
  getMutationCache(): OtherCache
}

export const stops: (() => void)[] = [
  connectQueryClient(new CoreClient(), session),
  connectQueryClient(new ReactClient(), session),
  connectQueryClient(new OtherClient(), session),
]
// @ts-expect-error The client comes first.
connectQueryClient(session, new CoreClient())
