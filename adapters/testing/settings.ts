import { expectAtLeast, expectKeys, expectOneOf, misuse } from './misuse'
import type { Dialect } from './types/dialect'
import type { MockStorage, MockUser } from './types/options'
import type { Account, Options, Settings } from './types/settings'

const COMMON_OPTIONS = [
  'dialect',
  'apiUrl',
  'users',
  'routes',
  'urls',
  'accessTtlMs',
  'header',
  'prefix',
  'jwt',
  'cookie',
  'renewalHeader',
  'renewAfterMs',
  'clockOffsetMs',
  'storage',
  'onRequest',
]

const withoutUndefined = <Value extends object>(value: Value): Value =>
  Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined)) as Value

export const pageUrl = (): string | undefined => (typeof location === 'undefined' ? undefined : location.href)

const isSynchronous = (storage: MockStorage): boolean =>
  typeof storage.getItem === 'function' && typeof (storage.getItem('tokenlatch-mock') ?? '') === 'string'

function resolveApiUrl(apiUrl: unknown): string {
  try {
    const { protocol, origin, pathname } = new URL(apiUrl as string, pageUrl())
    if (typeof apiUrl === 'string' && /^https?:$/.test(protocol)) return origin + pathname.replace(/\/+$/, '')
  } catch {
    // Reported below, with the fix.
  }
  throw misuse("apiUrl must be an http(s) URL such as 'https://api.example.com', or a path in a browser")
}

function toAccounts(
  users: Record<string, MockUser> = {
    admin: { roles: ['admin'], permissions: ['*'] },
    viewer: { roles: ['viewer'], permissions: ['*.read'] },
  },
): Account[] {
  if (!users || Array.isArray(users) || !Object.keys(users).length) throw misuse('users must look like { admin: {} }')
  return Object.entries(users).map(([username, user], index) => {
    expectKeys(`the user '${username}'`, user, ['id', 'password', 'phone', 'roles', 'permissions', 'tenantId'])
    const defaults = { id: `${index + 1}`, password: username, phone: `${13800000001 + index}`, tenantId: 1 }
    const account = { username, roles: [], permissions: [], ...defaults, ...withoutUndefined(user) }
    if (![account.roles, account.permissions].every(Array.isArray)) {
      throw misuse(`the roles and permissions of '${username}' must be arrays`)
    }
    return account
  })
}

export function resolveSettings(options: Options, dialect: Dialect): Settings {
  expectKeys(options.dialect, options, [...COMMON_OPTIONS, ...Object.keys(dialect.options)])
  for (const [name, values] of Object.entries(dialect.options))
    if (values) expectOneOf(name, options[name as 'style'], values)
  for (const name of ['accessTtlMs', 'refreshTtlMs', 'idleMs'] as const) expectAtLeast(name, options[name], 1)
  expectAtLeast('renewAfterMs', options.renewAfterMs, 0)
  if (!Number.isFinite(options.clockOffsetMs ?? 0)) throw misuse('clockOffsetMs must be a number')
  if (options.storage && !isSynchronous(options.storage)) throw misuse('storage must be synchronous, like localStorage')

  const apiUrl = resolveApiUrl(options.apiUrl)
  const defaults = dialect.defaults({ ...options, apiUrl })
  expectOneOf('cookie', options.cookie, defaults.urls.refresh ? ['refresh', 'session'] : ['session'])
  expectKeys('urls', options.urls ?? {}, Object.keys(defaults.urls))
  const urls = Object.entries({ ...defaults.urls, ...withoutUndefined(options.urls ?? {}) }).map(([endpoint, url]) => [
    endpoint,
    new URL(/^https?:/i.test(url) ? url : `${apiUrl}/${url.replace(/^\//, '')}`).href,
  ])

  return {
    refreshTtlMs: 7 * 86_400_000,
    clockOffsetMs: 0,
    ...defaults,
    ...withoutUndefined(options),
    apiUrl,
    prefix: (options.prefix ?? defaults.prefix).trim(),
    urls: Object.fromEntries(urls),
    accounts: toAccounts(options.users),
  }
}
