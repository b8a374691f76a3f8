import { advice } from '../base/errors'
import { isStringList } from '../base/values'
import { checkKeys, reject, toList } from './check-input'

/** A string is one permission. Each list needs all its entries, unless `mode` is 'or'. */
export type Requirement<Permission extends string = string, Role extends string = string> =
  | Permission
  | {
      permissions?: readonly Permission[]
      roles?: readonly Role[]
      /** Default 'and'. It applies within each list: given both lists, both must pass. */
      mode?: 'and' | 'or'
      /** Roles that stand in for the permissions. Entries are alternatives, and 'a, b' means both. */
      orRole?: RoleEntry<Role> | readonly RoleEntry<Role>[]
    }

type RoleEntry<Role extends string> = string extends Role ? string : Role | `${Role},${string}`

type NamesIn<Given> = Extract<Given extends readonly (infer Name)[] ? Name : Given, string>

/** A requirement that takes only the `permissions` and `roles` that an app's `Register` names, where it names any. */
export type RequirementOf<Register> = Requirement<
  Register extends { permissions: infer Given } ? NamesIn<Given> : string,
  Register extends { roles: infer Given } ? NamesIn<Given> : string
>

/** Some apps mean all of a list and others any of it, so a guess would let the wrong users in. */
const ALL_OR_ANY = "Write { permissions: [...] } for all of them, and add mode: 'or' for any."

export function checkRequirement(requirement: Requirement): void {
  if (typeof requirement === 'string') return
  if (Array.isArray(requirement)) reject('A list is no requirement.' + advice(ALL_OR_ANY))
  checkKeys(requirement, 'A requirement that is not a string', ['permissions', 'roles', 'mode', 'orRole'])
  const { permissions = [], roles = [], mode = 'and', orRole } = requirement
  if (!isStringList(permissions)) reject('A requirement\'s "permissions" must be an array of strings.')
  if (!isStringList(roles)) reject('A requirement\'s "roles" must be an array of strings.')
  if (!isStringList(toList(orRole))) reject('A requirement\'s "orRole" must be a string or an array of strings.')
  if (mode !== 'and' && mode !== 'or') reject('A requirement\'s "mode" must be "and" or "or".')
}
