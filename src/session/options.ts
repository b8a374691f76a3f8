import { expect, withDefaults, type WithDefaults } from '../base/check-options'
import { parseUrl } from '../base/url'
import { fieldsOf, isFunction, isString, noop } from '../base/values'
import { readBackend, type FullBackend } from '../http/backend'
import type { SessionOptions } from '../types/session'

type Options = WithDefaults<SessionOptions, 'loginUrl' | 'onLoginRequired' | 'reauthenticate'>

/** The options, checked and with their defaults. */
export interface Config extends Omit<Options, 'apiUrl'> {
  apiUrls: [string, ...string[]]
  backend: FullBackend
}

const DEFAULTS = {
  backend: {},
  storageKey: 'tokenlatch',
  userDataKeys: [],
  publicPaths: [],
  optionalPaths: [],
  serviceParam: 'service',
  trustedOrigins: [],
  onStepUp: noop,
  refreshAheadMs: 60_000,
  refreshTimeoutMs: 10_000,
}
/** These have no default, only a kind. */
const EXAMPLES = { loginUrl: '', onLoginRequired: noop, reauthenticate: noop }

const isStorage = (value: unknown): boolean =>
  ['getItem', 'setItem', 'removeItem'].every((method) => isFunction(fieldsOf(value)[method]))

function expectUrls(name: string, urls: unknown[], pattern: RegExp, example: string): void {
  const anyPage = parseUrl('https://app')
  const areValid = urls.every((url) => isString(url) && pattern.test(url) && parseUrl(url, anyPage))
  expect(areValid, name, `like ${example}`)
}

function readApiUrls(apiUrl: unknown): Config['apiUrls'] {
  const [first, ...others]: unknown[] = Array.isArray(apiUrl) ? apiUrl : [apiUrl]
  const apiUrls = [first, ...others]
  expectUrls('apiUrl', apiUrls, /^(https?:|\/)[^?#\s]*$/i, "'https://api.example.com' or '/api'")
  return apiUrls as Config['apiUrls']
}

export function readOptions(given: SessionOptions<unknown, unknown>): Config {
  const { platform, apiUrl } = fieldsOf(given)
  const { storage } = fieldsOf(platform)
  expect(isStorage(storage), 'platform', 'browser() or uniApp()')
  const apiUrls = readApiUrls(apiUrl)
  const options = withDefaults<Options>(given, { platform, apiUrl, storage, ...DEFAULTS }, EXAMPLES)
  const backend = readBackend(options.backend, (error) => options.platform.report?.(error))

  expect(isStorage(options.storage), 'storage', 'like localStorage')
  for (const name of ['storageKey', 'serviceParam', 'refreshTimeoutMs'] as const) {
    expect(options[name], name, "other than 0 or ''")
  }
  for (const name of ['publicPaths', 'optionalPaths'] as const) expectUrls(name, options[name], /^\//, "'/auth/**'")
  expectUrls('loginUrl', [options.loginUrl || '/'], /^([a-z][\w+.-]*:|\.?\/|#)/i, "'/login'")
  expectUrls('trustedOrigins', options.trustedOrigins, /^https?:/i, "'https://sso.example.com'")
  return { ...options, apiUrls, backend }
}
