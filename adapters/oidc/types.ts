import type { Backend, Reply, Session, SessionOptions } from '../../src/index'

export interface IdTokenClaims {
  iss: string
  sub: string
  aud: string | string[]
  exp: number
  iat: number
  name?: string
  email?: string
  preferred_username?: string
  [claim: string]: unknown
}

/** What `dpop()` gives. Its members are the session's to use. */
export interface Dpop {
  backend: Pick<Backend, 'authorize' | 'signRequest' | 'shouldResend' | 'classify'>
  thumbprint(): Promise<string>
  /** Makes a call to the provider with a proof, and once more if the provider asks for a nonce. */
  withProof(call: (options: object) => Promise<Reply>): Promise<Reply>
}

export interface OidcOptions<User = IdTokenClaims> extends Omit<SessionOptions<User>, 'backend'> {
  /** As the provider's discovery document spells it. */
  issuer: string
  clientId: string
  /** The page that calls `finishLogin`. May be a path of the app. */
  redirectUri: string
  /** Default 'openid profile offline_access'. */
  scope?: string
  /** Further parameters of every authorization request, such as `audience`. */
  params?: Record<string, string>
  /** Where the provider sends the user after `logout`. May be a path of the app. */
  postLogoutRedirectUri?: string
  /** `dpop()`. */
  dpop?: Dpop
}

export interface LoginOptions {
  /** Default: the current page. */
  returnTo?: string
  /** For this authorization request, over the session's `params`. */
  params?: Record<string, string>
}

export interface OidcSession<User = IdTokenClaims> extends Session<User> {
  /** Leaves for the provider. Rejects if that cannot be reached. */
  login(options?: LoginOptions): Promise<void>
  /** On the `redirectUri` page. Signs in, and gives the address to go back to. A second call gives the same. */
  finishLogin(): Promise<string>
  /** `signOut`, then the provider's end-session page. */
  logout(): Promise<void>
}
