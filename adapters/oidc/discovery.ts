import { discoveryRequest, processDiscoveryResponse, type AuthorizationServer } from 'oauth4webapi'
import { AuthError, describeError, isMisuse, misuse } from '../../src/base/errors'
import { trimSlash } from '../../src/base/url'
import { fieldsOf, isString } from '../../src/base/values'
import type { Send } from '../../src/index'
import { requireHttps } from './options'
import { sendFor, toResponse } from './transport'

/** Fetches the provider's discovery document when it is first needed. A failure is an outage, and is not remembered. */
export type Discover = () => Promise<AuthorizationServer>

const REQUIRED_ENDPOINTS = ['authorization_endpoint', 'token_endpoint'] as const
const ENDPOINTS = [...REQUIRED_ENDPOINTS, 'revocation_endpoint', 'end_session_endpoint'] as const

async function fetchDocument(issuer: URL, send: Send): Promise<AuthorizationServer> {
  const reply = await sendFor(send, (options) => discoveryRequest(issuer, options))
  const named = fieldsOf(reply.body).issuer
  if (!isString(named)) throw new Error(`It answered HTTP ${reply.status}, with no discovery document.`)
  // People leave off the slash that ends Auth0's issuer, and add one to Keycloak's.
  const isSame = trimSlash(named) === trimSlash(issuer.href)
  if (!isSame) throw misuse(`The provider calls itself ${named}. The option issuer must be that.`)

  const server = await processDiscoveryResponse(new URL(named), toResponse(reply))
  const missing = REQUIRED_ENDPOINTS.find((name) => !server[name])
  if (missing) throw new Error(`The document has no ${missing}.`)
  for (const name of ENDPOINTS) if (server[name]) requireHttps(`The provider's ${name}`, server[name])
  return server
}

export function createDiscover(issuer: URL, send: Send): Discover {
  let fetching: Promise<AuthorizationServer> | undefined

  function onFailure(error: unknown): never {
    fetching = undefined
    const cause = isMisuse(error) ? (error as Error).message : describeError(error)
    throw new AuthError('REFRESH_FAILED', { reason: 'discovery', detail: `Discovery at ${issuer} failed. ${cause}` })
  }

  return () => {
    fetching ??= fetchDocument(issuer, send).catch(onFailure)
    return fetching
  }
}
