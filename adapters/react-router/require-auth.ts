import { data, redirect, replace } from 'react-router'
import type { Session } from '../../src/types/session'
import { connectionOf } from '../routing/find-connection'
import { createGuard, type RequireAuthOptions } from '../routing/guard'
import type { ReactRouter } from './connect-router'

/**
 * A route's middleware, which also serves as a loader. It sends a guest to login, and a user who does not meet `need`
 * to `forbiddenPath`.
 */
export function requireAuth(
  session: Session,
  options?: RequireAuthOptions,
): (args: { request: Request }) => Promise<void> {
  const guard = createGuard(session, options)
  return async ({ request }) => {
    const { pathname, search } = new URL(request.url)
    const answer = await guard({ href: pathname + search, isPreload: false, signal: request.signal })
    if (answer.kind === 'forbid') throw data('You may not open this page.', { status: 403, statusText: 'Forbidden' })

    // A page that the guard turns away must not stay in the history, or Back would lead here again.
    const router = connectionOf(session)?.router as ReactRouter | undefined
    const go = router && !router.isPushing() ? replace : redirect
    if (answer.kind === 'redirect') throw go(answer.path)
    if (answer.kind === 'leave') throw go(new URL(answer.url, request.url).href)
  }
}
