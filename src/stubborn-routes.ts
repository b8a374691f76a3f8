const QUIET_MS = 30_000

/** Routes that refused a fresh token. Polling one must not start a refresh each time. */
export interface StubbornRoutes {
  add(route: string): void
  has(route: string): boolean
}

/** `lastToken` names the last token that this tab obtained. Another tab's does not count, or two tabs would take turns. */
export function createStubbornRoutes(lastToken: () => unknown): StubbornRoutes {
  const addedAt = new Map<string, number>()
  let token: unknown
  const isRecent = (time = -Infinity): boolean => Math.abs(Date.now() - time) < QUIET_MS

  return {
    add(route) {
      // Earlier routes stay listed: this refresh was needless, and two stubborn routes must not take turns either.
      token = lastToken()
      addedAt.forEach((time, earlier) => isRecent(time) || addedAt.delete(earlier))
      addedAt.set(route, Date.now())
    },
    has: (route) => token === lastToken() && isRecent(addedAt.get(route)),
  }
}
