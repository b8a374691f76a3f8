import { expect } from '../base/check-options'
import { classify } from '../http/classify'
import type { Reply, Verdict } from '../types/backend'
import { fieldsOf, toId } from '../base/values'
import { bearerHeader } from './bearer'
import { dataOf, noTokenError } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'

export interface CasGatewayOptions {
  /** Default '/auth/login/refreshToken'. */
  refreshUrl?: string
  /** Default '/auth/logout'. */
  logoutUrl?: string
  /** Sent with a refresh when no request supplies a `service`. A URL such as 'https://host/api/app/page'. */
  service?: string
}

/** The gateway throws on any other. */
function isService(url = ''): boolean {
  const hasApiPath = /^\S+\/api\/[^\s/]+\/\S+$/.test(url)
  // Like Java's `split`, this counts no empty parts at the end.
  const hasFiveParts = /^([^/]*\/){4}.*[^/]/.test(url)
  return hasApiPath && hasFiveParts
}

function expectService(url: string | undefined): asserts url is string {
  expect(isService(url), "casGateway's option service", "a URL such as 'https://host/api/app/page'")
}

/** Without this header the gateway answers with a real redirect, which script cannot read. */
const headers = (): Record<string, string> => ({ 'X-Requested-With': 'XMLHttpRequest' })

function readGrant(body: unknown): PresetGrant | undefined {
  const data = fieldsOf(dataOf(body))
  const accessToken = toId(data.newAccessToken || data.accessToken)
  return accessToken ? { accessToken, refreshToken: toId(data.newRefreshToken || data.refreshToken) } : undefined
}

function classifyCas(reply: Reply): Verdict | undefined {
  const { code, service, url } = fieldsOf(reply.body)
  if (code === 'A0311') return { code: 'ACCESS_TOKEN_EXPIRED', service: toId(service) }
  if (reply.status === 303 && !reply.headers.location) return { code: 'AUTH_INVALID', loginUrl: toId(url) }
  return classify(reply)
}

/** JWT pairs behind a Spring Cloud Gateway that also serves CAS. */
export function casGateway(options?: CasGatewayOptions): Preset {
  const settings = readOptions(options, {
    refreshUrl: '/auth/login/refreshToken',
    logoutUrl: '/auth/logout',
    service: '',
  })
  const { refreshUrl, logoutUrl } = settings
  if (settings.service) expectService(settings.service)
  let lastWorkingService = settings.service
  return {
    headers,
    classify: classifyCas,
    readGrant,
    async refresh({ refreshToken, service: givenService, send }) {
      const service = [givenService, lastWorkingService].find(isService)
      expectService(service)
      // The gateway's own routes may lie outside `apiUrl`, where `send` adds no headers.
      const reply = await send({ url: refreshUrl, headers: headers(), json: { refreshToken, service } })
      const grant = readGrant(reply.body)
      if (grant) {
        lastWorkingService = service
        return grant
      }
      const verdict = reply.status === 303 ? classifyCas(reply) : undefined
      if (verdict) return verdict
      throw noTokenError(reply.body, reply.status)
    },
    signOut: ({ accessToken, refreshToken, send }) =>
      send({
        url: logoutUrl,
        headers: { ...headers(), ...bearerHeader(accessToken) },
        json: { refreshToken },
      }),
  }
}
