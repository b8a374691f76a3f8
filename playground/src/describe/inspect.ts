// What `defineBackend` makes of a pasted login reply.
import type { Grant } from 'tokenlatch'
import { defineBackend } from 'tokenlatch/backends'

export const FIELDS = [
  'accessToken',
  'refreshToken',
  'expiresIn',
  'expiresInMs',
  'expiresAt',
  'user',
  'userId',
  'roles',
  'permissions',
] as const

export type FieldName = (typeof FIELDS)[number]

/** The paths that the user has picked. The other fields are looked for under their usual names. */
export type Picks = Partial<Record<FieldName, string>>

export type Inspection =
  | { kind: 'read'; found: Partial<Record<FieldName, string>>; warnings: string[]; code: string }
  | { kind: 'unread'; problem: string }

const REFRESH_URL = '/auth/refresh'
const MAX_PATHS = 200
const MAX_DEPTH = 5

const wordsOf = (error: unknown): string => (error as Error).message.replace('tokenlatch: ', '')

/** Text that does not start like JSON may be a bare token. */
const parse = (text: string): unknown => (/^\s*["[{]/.test(text) ? JSON.parse(text) : text.trim())

function pathsIn(value: unknown, names: string[]): string[] {
  const isBranch = typeof value === 'object' && value && !Array.isArray(value) && names.length < MAX_DEPTH
  const below = isBranch ? Object.entries(value).flatMap(([name, item]) => pathsIn(item, [...names, name])) : []
  return [names.join('.'), ...below]
}

/** The paths to pick from, '' first. */
export function pathsOf(text: string): string[] {
  try {
    return pathsIn(parse(text), []).slice(0, MAX_PATHS)
  } catch {
    return []
  }
}

const shorten = (text: string | undefined, length: number): string | undefined =>
  text && text.length > length ? `${text.slice(0, length)}…` : text

function summarize(grant: Grant, picks: Picks): Partial<Record<FieldName, string>> {
  const lifetimeField = 'expiresInMs' in picks ? 'expiresInMs' : 'expiresIn'
  const hasExpiryTime = Number.isFinite(grant.accessExpiresAt)
  return {
    accessToken: shorten(grant.accessToken, 16),
    refreshToken: shorten(grant.refreshToken, 16),
    [lifetimeField]: grant.accessTtlMs ? `${grant.accessTtlMs / 1000} s` : undefined,
    expiresAt: hasExpiryTime ? new Date(grant.accessExpiresAt as number).toLocaleString() : undefined,
    user: shorten(JSON.stringify(grant.user), 80),
    userId: grant.userId,
    roles: shorten(grant.roles?.join(', '), 80),
    permissions: shorten(grant.permissions?.join(', '), 80),
  }
}

const quote = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`

function codeFor(picks: Picks, { refreshToken }: Grant): string {
  const entries = Object.entries(picks).map(([name, path]) => `${name}: ${quote(path)}`)
  const lines = [
    entries.length > 0 && `  fields: { ${entries.join(', ')} },`,
    refreshToken && `  refresh: '${REFRESH_URL}', // your route`,
    "  logout: '/auth/logout', // your route, if there is one",
  ]
  return ['backend: defineBackend({', ...lines.filter(Boolean), '}),'].join('\n')
}

export function inspect(text: string, picks: Picks): Inspection {
  try {
    const body = parse(text)
    const grant: Grant = defineBackend({ fields: picks }).readGrant(body) ?? {}
    // The warnings are those of the description to copy, which has a refresh route where there is a token for one.
    const warnings: string[] = []
    const refresh = grant.refreshToken && REFRESH_URL
    defineBackend({ fields: picks, refresh }).readGrant(body, (error) => warnings.push(wordsOf(error)))
    return { kind: 'read', found: summarize(grant, picks), warnings, code: codeFor(picks, grant) }
  } catch (error) {
    const problem = error instanceof SyntaxError ? `This is not valid JSON. ${error.message}` : wordsOf(error)
    return { kind: 'unread', problem }
  }
}
