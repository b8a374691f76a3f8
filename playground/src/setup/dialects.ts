import type { Backend } from 'tokenlatch'
import { casGateway, dualToken, oauth2, saToken, slidingToken, yudao } from 'tokenlatch/backends'

/** casGateway's server takes a `service` only if it has a segment after `/api/`. */
export const API_URL = '/api/shop'

export interface Dialect {
  label: string
  backend(): Backend<never>
  /** The source of `backend`, for the set-up code. */
  code: string
  loginPath: string
  /** Fields that make the login a form post. Without them it is JSON. */
  loginForm?: Record<string, string>
  accessTtlMs: number
  hasRefresh?: boolean
  hasStepUp?: boolean
  /** Success replies have no `{ data }` around them. */
  isBare?: boolean
}

/** Short enough to watch it run out. A token that cannot be refreshed gets longer, as its end is a sign-out. */
const refreshable = { hasRefresh: true, accessTtlMs: 120_000 }
const single = { accessTtlMs: 600_000 }

const dialects = {
  oauth2: {
    ...refreshable,
    label: 'OAuth 2',
    backend: () => oauth2({ refreshUrl: '/oauth/token', revokeUrl: '/oauth/revoke', clientId: 'shop' }),
    code: "oauth2({\n  refreshUrl: '/oauth/token',\n  revokeUrl: '/oauth/revoke',\n  clientId: 'shop',\n})",
    loginPath: '/oauth/token',
    loginForm: { grant_type: 'password', client_id: 'shop' },
    hasStepUp: true,
    isBare: true,
  },
  dualToken: {
    ...refreshable,
    label: 'Dual token',
    backend: () => dualToken(),
    code: 'dualToken()',
    loginPath: '/user/user/login',
  },
  casGateway: {
    ...refreshable,
    label: 'CAS gateway',
    backend: () => casGateway({ logoutUrl: '/auth/logout' }),
    code: "casGateway({ logoutUrl: '/auth/logout' })",
    loginPath: '/auth/login',
  },
  yudao: {
    ...refreshable,
    label: 'yudao',
    backend: () => yudao({ tenantId: 1 }),
    code: 'yudao({ tenantId: 1 })',
    loginPath: '/system/auth/login',
  },
  slidingToken: {
    ...single,
    label: 'Sliding token',
    backend: () => slidingToken({ ttlMs: 600_000, logoutUrl: '/user/logout' }),
    code: "slidingToken({ ttlMs: 600_000, logoutUrl: '/user/logout' })",
    loginPath: '/user/login',
  },
  saToken: {
    ...single,
    label: 'Sa-Token',
    backend: () => saToken({ logoutUrl: '/user/logout' }),
    code: "saToken({ logoutUrl: '/user/logout' })",
    loginPath: '/user/doLogin',
    hasStepUp: true,
  },
} satisfies Record<string, Dialect>

export const DIALECTS: Record<keyof typeof dialects, Dialect> = dialects
