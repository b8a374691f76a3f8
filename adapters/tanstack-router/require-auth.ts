import { redirect } from '@tanstack/react-router'
import type { Session } from '../../src/types/session'
import { connectionOf } from '../routing/find-connection'
import { createGuard, type RequireAuthOptions } from '../routing/guard'
import type { TanstackRouter } from './connect-router'
import { targetOf } from './target'

interface BeforeLoadContext {
  location: { href: string; publicHref?: string }
  preload: boolean
  abortController: AbortController
}

/** A route's `beforeLoad`. It sends a guest to login, and a user who does not meet `need` to `forbiddenPath`. */
export function requireAuth(
  session: Session,
  options?: RequireAuthOptions,
): (context: BeforeLoadContext) => Promise<void> {
  const guard = createGuard(session, options)
  return async ({ location, preload, abortController: { signal } }) => {
    const answer = await guard({ href: location.publicHref ?? location.href, isPreload: preload, signal })
    if (answer.kind === 'forbid') throw Object.assign(new Error('You may not open this page.'), { status: 403 })
    const router = connectionOf(session)?.router as TanstackRouter | undefined
    if (answer.kind === 'redirect') throw redirect((router?.targetOf ?? targetOf)(answer.path))
    if (answer.kind === 'leave') throw redirect({ href: answer.url })
  }
}
