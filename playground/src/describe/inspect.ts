// What `defineBackend` makes of a pasted login reply.
import type { Grant } from 'tokenlatch'
import { defineBackend } from 'tokenlatch/backends'
import { parse, type Path } from './paths'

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
export type Picks = Partial<Record<FieldName, Path>>

export type Inspection =
  | { kind: 'read'; found: Partial<Record<FieldName, string>>; warnings: string[]; code: string }
  | { kind: 'unread'; problem: string }

const REFRESH_URL = '/auth/refresh'

const wordsOf = (error: unknown): string => (error as Error).message.replace('tokenlatch: ', '')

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

function codeFor(picks: Picks, { refreshToken }: Grant): string {
  const entries = Object.entries(picks).map(([name, path]) => `    ${name}: ${path.code},\n`)
  const lines = [
    entries.length > 0 && `  fields: {\n${entries.join('')}  },`,
    refreshToken && `  refresh: '${REFRESH_URL}', // your route`,
    "  logout: '/auth/logout', // your route, if there is one",
  ]
  return ['backend: defineBackend({', ...lines.filter(Boolean), '}),'].join('\n')
}

export function inspect(text: string, picks: Picks): Inspection {
  try {
    const body = parse(text)
    const fields = Object.fromEntries(Object.entries(picks).map(([name, path]) => [name, path.field]))
    const grant: Grant = defineBackend({ fields }).readGrant(body) ?? {}
    // The warnings are those of the description to copy, which has a refresh route where there is a token for one.
    const warnings: string[] = []
    const refresh = grant.refreshToken && REFRESH_URL
    defineBackend({ fields, refresh }).readGrant(body, (error) => warnings.push(wordsOf(error)))
    return { kind: 'read', found: summarize(grant, picks), warnings, code: codeFor(picks, grant) }
  } catch (error) {
    const problem = error instanceof SyntaxError ? `This is not valid JSON. ${error.message}` : wordsOf(error)
    return { kind: 'unread', problem }
  }
}
