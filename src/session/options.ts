import { expect, withDefaults } from '../base/check-options'
import { classify } from '../http/classify'
import type { Backend } from '../types/backend'
import type { KeyValueStorage, Platform } from '../types/platform'
import type { SessionOptions } from '../types/session'
import { parseUrl } from '../base/url'
import { fieldsOf, isFunction, isString, noop } from '../base/values'

type WithDefaults<Type, Missing extends keyof Type> = Required<Omit<Type, Missing>> & Pick<Type, Missing>

/** The options, checked and with their defaults. */
export interface Config extends WithDefaults<SessionOptions, 'loginUrl' | 'onLoginRequired' | 'reauthenticate'> {
  platform: Platform
  backend: WithDefaults<Backend, 'readGrant' | 'refresh' | 'readRenewal' | 'cookie' | 'slidingTtlMs'>
}

const isStorage = (value: unknown): value is KeyValueStorage =>
  ['getItem', 'setItem', 'removeItem'].every((method) => isFunction(fieldsOf(value)[method]))

export function readOptions(options: SessionOptions): Config {
  const { platform, apiUrl } = fieldsOf(options)
  const { storage } = fieldsOf(platform)
  const apiUrls = ([] as unknown[]).concat(apiUrl)
  const expectAll = (urls: unknown[], pattern: RegExp, name: string, example: string): void =>
    expect(
      urls.every((url) => isString(url) && pattern.test(url) && parseUrl(url, parseUrl('https://app'))),
      name,
      `like '${example}'`,
    )
  expect(isStorage(storage), 'platform', 'browser() or uniApp()')
  expectAll([apiUrls[0], ...apiUrls], /^(https?:|\/)[^?#\s]*$/i, 'apiUrl', "https://api.example.com' or '/api")

  const config = withDefaults<Config>(
    options,
    {
      platform,
      apiUrl,
      storage,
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
    },
    { loginUrl: '', onLoginRequired: noop, reauthenticate: noop },
  )
  const { cookie, refresh } = (config.backend = withDefaults<Config['backend']>(
    config.backend,
    {
      authorize: (token: string) => ({ Authorization: `Bearer ${token}` }),
      headers: noop,
      envelope: false,
      classify,
      signOut: noop,
    },
    { readGrant: noop, refresh: noop, readRenewal: noop, cookie: '', slidingTtlMs: 0 },
    'backend.',
  ))

  expect(isStorage(config.storage), 'storage', 'like localStorage')
  for (const name of ['storageKey', 'serviceParam', 'refreshTimeoutMs'] as const)
    expect(config[name], name, "other than 0 or ''")
  for (const name of ['publicPaths', 'optionalPaths'] as const) expectAll(config[name], /^\//, name, '/auth/**')
  expectAll([config.loginUrl || '/'], /^(https?:|[/#])/i, 'loginUrl', '/login')
  expectAll(config.trustedOrigins, /^https?:/i, 'trustedOrigins', 'https://sso.example.com')
  expect(
    !cookie || cookie === 'session' || (cookie === 'refresh' && refresh),
    'backend.cookie',
    "'session', or 'refresh' with backend.refresh",
  )
  return config
}
