// The addresses at the provider that the user is sent to.
import * as oauth from 'oauth4webapi'
import { misuse } from '../../src/base/errors'
import { merge } from '../../src/base/values'
import type { Discover } from './discovery'
import type { Client } from './options'
import type { Transactions } from './transactions'

export interface Addresses {
  /** Starts a transaction. */
  forLogin(returnTo: string, params: Record<string, string> | undefined): Promise<string>
  /** Undefined where the provider has no such page, and the app none to go to. */
  forLogout(idToken: string | undefined): Promise<string | undefined>
}

interface Parts {
  client: Client
  discover: Discover
  transactions: Pick<Transactions, 'add'>
}

function withParams(endpoint: string, params: Record<string, string | undefined>): string {
  const url = new URL(endpoint)
  for (const [name, value] of Object.entries(params)) if (value) url.searchParams.set(name, value)
  return url.href
}

export function createAddresses({ client, discover, transactions }: Parts): Addresses {
  const { clientId, redirectUri, postLogoutRedirectUri, scope, dpop } = client

  return {
    async forLogin(returnTo, ownParams) {
      if (!globalThis.crypto?.subtle) throw misuse('A login at the provider needs https, or loopback, for this page.')
      const server = await discover()
      const params = merge<Record<string, string>>({ scope }, client.params, ownParams)
      const transaction = {
        state: oauth.generateRandomState(),
        nonce: oauth.generateRandomNonce(),
        verifier: oauth.generateRandomCodeVerifier(),
        maxAge: params.max_age ? Number(params.max_age) : undefined,
        returnTo,
        startedAt: Date.now(),
      }
      const url = withParams(server.authorization_endpoint as string, {
        ...params,
        client_id: clientId,
        redirect_uri: redirectUri,
        response_type: 'code',
        state: transaction.state,
        nonce: transaction.nonce,
        code_challenge: await oauth.calculatePKCECodeChallenge(transaction.verifier),
        code_challenge_method: 'S256',
        dpop_jkt: await dpop?.thumbprint(),
      })
      transactions.add(transaction)
      return url
    },

    async forLogout(idToken) {
      const endpoint = (await discover()).end_session_endpoint
      const params = { client_id: clientId, id_token_hint: idToken, post_logout_redirect_uri: postLogoutRedirectUri }
      return endpoint ? withParams(endpoint, params) : postLogoutRedirectUri
    },
  }
}
