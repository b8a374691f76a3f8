export { dpop } from './dpop'
export { createOidcSession } from './oidc-session'
export type { Dpop, IdTokenClaims, OidcOptions, OidcSession } from './types'
