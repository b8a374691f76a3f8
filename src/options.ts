import { misuse } from './errors'
import type { Backend } from './types/backend'
import type { SessionOptions } from './types/session'
import { parseUrl } from './url'
import { fieldsOf, isFunction, isObject, isString, isStringList, positive } from './values'

type Defaulted = 'storage' | 'storageKey' | 'userDataKeys' | 'serviceParam' | 'refreshAheadMs' | 'refreshTimeoutMs' | 'backend'

/** The options, checked and with their defaults. */
export type Config = SessionOptions & Required<Pick<SessionOptions, Defaulted>>

type Rule = [test: (value: unknown) => unknown, expected: string]

const isStorage = (value: unknown): boolean =>
  ['getItem', 'setItem', 'removeItem'].every((method) => isFunction(fieldsOf(value)[method]))

const listOf = (pattern: RegExp) => (value: unknown) => isStringList(value) && value.every((item) => pattern.test(item))

const isApiUrl = (value: unknown): boolean =>
  isString(value) && /^(https?:|\/)[^?#\s]*$/i.test(value) && !!parseUrl(value, parseUrl('http://app'))

const FUNCTION: Rule = [isFunction, 'a function']
const TEXT: Rule = [(value) => isString(value) && value, 'a non-empty string']
const PATHS: Rule = [listOf(/^\//), "an array of patterns such as '/auth/**'"]
const DURATION: Rule = [(value) => !isString(value) && positive(value), 'a positive number of milliseconds']

const OPTION_RULES: Record<keyof SessionOptions, Rule> = {
  platform: [(value) => isStorage(fieldsOf(value).storage), 'browser() or uniApp()'],
  apiUrl: [
    (value) => [].concat(value as []).length && [].concat(value as []).every(isApiUrl),
    "a URL such as 'https://api.example.com' or '/api', or an array of them",
  ],
  backend: [isObject, 'an object such as dualToken()'],
  storage: [isStorage, 'an object with getItem, setItem and removeItem'],
  storageKey: TEXT,
  userDataKeys: [isStringList, 'an array of strings'],
  publicPaths: PATHS,
  optionalPaths: PATHS,
  loginUrl: [(value) => isString(value) && /^(https?:|[/#])/i.test(value), "a URL such as '/login' or '#/login'"],
  serviceParam: TEXT,
  trustedOrigins: [listOf(/^https?:\/\/[^/?#*@]+\/?$/i), "an array of origins such as 'https://sso.example.com'"],
  onLoginRequired: FUNCTION,
  reauthenticate: FUNCTION,
  onStepUp: FUNCTION,
  refreshAheadMs: [(value) => value === 0 || DURATION[0](value), `0 or ${DURATION[1]}`],
  refreshTimeoutMs: DURATION,
}

const BACKEND_RULES: Record<keyof Backend, Rule> = {
  authorize: FUNCTION,
  headers: FUNCTION,
  envelope: [(value) => value === !!value, 'true or false'],
  classify: FUNCTION,
  readGrant: FUNCTION,
  refresh: FUNCTION,
  signOut: FUNCTION,
  readRenewal: FUNCTION,
  cookie: [(value) => value === 'refresh' || value === 'session', "'refresh' or 'session'"],
  slidingTtlMs: DURATION,
}

function check(values: object, rules: Record<string, Rule | undefined>, prefix: string): void {
  for (const [name, value] of Object.entries(values)) {
    const rule = rules[name]
    if (!rule) throw misuse(`${prefix}${name} is not an option. Use one of: ${Object.keys(rules).join(', ')}.`)
    if (value !== undefined && !rule[0](value)) throw misuse(`${prefix}${name} must be ${rule[1]}.`)
  }
}

export function readOptions(options: SessionOptions): Config {
  const { platform = null, apiUrl = null } = fieldsOf(options)
  check({ ...options, platform, apiUrl }, OPTION_RULES, '')
  const {
    backend = {},
    storage = options.platform.storage,
    storageKey = 'tokenlatch',
    userDataKeys = [],
    serviceParam = 'service',
    refreshAheadMs = 60_000,
    refreshTimeoutMs = 10_000,
  } = options
  check(backend, BACKEND_RULES, 'backend.')
  if (backend.cookie === 'refresh' && !backend.refresh) throw misuse("backend.cookie 'refresh' needs backend.refresh.")
  return { ...options, backend, storage, storageKey, userDataKeys, serviceParam, refreshAheadMs, refreshTimeoutMs }
}
