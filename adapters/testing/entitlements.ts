import type { Holder } from './authority'
import type { Refusal, World } from './types/dialect'
import type { MockRoute } from './types/server'

const BAN_MS = 600_000
const STEP_UP_MS = 120_000

export function matchesWildcard(pattern: string, text: string): boolean {
  const [first = '', ...rest] = pattern.split('*')
  const last = rest.pop()
  if (last === undefined) return pattern === text
  let position = first.length
  for (const part of rest) {
    const found = text.indexOf(part, position)
    if (found < 0) return false
    position = found + part.length
  }
  return text.startsWith(first) && text.slice(position).endsWith(last)
}

export function ban(username: string, service: string, { state }: World): void {
  state.set(`ban:${username}:${service}`, Date.now() + BAN_MS)
}

/** `owner` is a user's name, or `grant:<id>` for one sign-in. */
export function passStepUp(owner: string, requirement: string, { state }: World): void {
  state.set(`stepUps:${owner}`, { ...state.get<object>(`stepUps:${owner}`), [requirement]: Date.now() + STEP_UP_MS })
}

function hasSteppedUp({ claims }: Holder, requirement: string, { settings, state }: World): boolean {
  if (settings.stepUp === 'token') return claims.acr.includes(requirement)
  return [claims.user, `grant:${claims.grant}`].some(
    (owner) => Date.now() < (state.get<Record<string, number>>(`stepUps:${owner}`)?.[requirement] ?? 0),
  )
}

/** The first of a route's requirements that a signed-in user does not meet. */
export function findUnmet(route: MockRoute, holder: Holder, world: World): Refusal | undefined {
  const { service, role, permission, stepUp } = route
  const { username, roles, permissions } = holder.account
  const bannedUntil = service ? (world.state.get<number>(`ban:${username}:${service}`) ?? 0) : 0
  if (Date.now() < bannedUntil) return { fault: 'banned', wanted: service, remainingMs: bannedUntil - Date.now() }
  if (role && !roles.some((granted) => matchesWildcard(granted, role))) return { fault: 'role', wanted: role }
  if (permission && !permissions.some((granted) => matchesWildcard(granted, permission))) {
    return { fault: 'permission', wanted: permission }
  }
  return stepUp && !hasSteppedUp(holder, stepUp, world) ? { fault: 'stepUp', wanted: stepUp } : undefined
}

export const isForbidden = (fault: Refusal['fault']): boolean => ['permission', 'role', 'banned'].includes(fault)
