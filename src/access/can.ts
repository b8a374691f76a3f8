import type { Profile } from '../types/backend'
import { reject, toList } from './check-input'
import { checkRequirement, type Requirement } from './requirement'
import { matchesWildcard } from './wildcard'

/** Profiles come from servers, which send null for an empty list and may put nulls in one. */
function holder(profile: Profile, field: 'roles' | 'permissions'): (wanted: string) => boolean {
  const granted = profile[field] ?? []
  if (!Array.isArray(granted)) reject(`The profile's "${field}" must be an array of strings.`)
  return (wanted) => granted.some((pattern) => typeof pattern === 'string' && matchesWildcard(pattern, wanted))
}

/** Whether a profile, such as `session.getState()`, meets a requirement. Wildcards count in what is granted only. */
export function can(profile: Profile, requirement: Requirement): boolean {
  checkRequirement(requirement)
  if (!profile) reject('can() takes a profile first, such as session.getState().')
  const hasPermission = holder(profile, 'permissions')
  if (typeof requirement === 'string') return hasPermission(requirement)

  const { permissions, roles, mode, orRole } = requirement
  const hasRole = holder(profile, 'roles')
  const passes = (list: readonly string[] = [], has: (wanted: string) => boolean): boolean =>
    mode === 'or' && list.length ? list.some(has) : list.every(has)
  const standsIn = toList(orRole).some((entry) => {
    const all = entry
      .split(',')
      .map((role) => role.trim())
      .filter(Boolean)
    return all.length > 0 && all.every(hasRole)
  })
  // With no permissions to stand in for, `orRole` must not turn into a check that everyone passes.
  if (!permissions && orRole !== undefined) return standsIn || (!!roles && passes(roles, hasRole))
  return passes(roles, hasRole) && (passes(permissions, hasPermission) || standsIn)
}
