import { exampleDuration, expect, withDefaults, type WithDefaults } from '../base/check-options'
import { noop } from '../base/values'
import type { Backend, Grant, Report } from '../types/backend'
import { classify } from './classify'
import { isToken, normalizeGrant } from './grant'
import { withReport } from './own-readers'

type OptionalField =
  'signRequest' | 'shouldResend' | 'readGrant' | 'refresh' | 'readRenewal' | 'cookie' | 'slidingTtlMs'

/** A backend, checked and with its defaults. */
export type FullBackend = WithDefaults<Backend, OptionalField>

export function readBackend(given: Backend, report: Report): FullBackend {
  const authorize = (token: string): Record<string, string> => ({ Authorization: `Bearer ${token}` })
  const defaults = { authorize, headers: noop, envelope: false, classify, signOut: noop }
  const slidingTtlMs = exampleDuration(given.slidingTtlMs)
  const examples = {
    signRequest: noop,
    shouldResend: noop,
    readGrant: noop,
    refresh: noop,
    readRenewal: noop,
    cookie: '',
    slidingTtlMs,
  }
  const backend = withDefaults<FullBackend>(given, defaults, examples, 'backend.')

  const { cookie, refresh } = backend
  const isCookieUsable = !cookie || cookie === 'session' || (cookie === 'refresh' && refresh)
  expect(isCookieUsable, 'backend.cookie', "'session', or 'refresh' with backend.refresh")

  expect(backend.signRequest || !backend.shouldResend, 'backend.shouldResend', 'given with backend.signRequest')

  function readRenewal(headers: Record<string, string>): Grant | undefined {
    const grant = backend.readRenewal?.(headers)
    return grant && isToken(grant.accessToken) ? normalizeGrant(grant, backend, report) : undefined
  }
  return { ...backend, classify: withReport(backend.classify, report), ...(backend.readRenewal && { readRenewal }) }
}
