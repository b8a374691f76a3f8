import * as presets from 'tokenlatch/backends'
import { expect, it } from 'vitest'

const REQUIRED = { oauth2: { refreshUrl: '/token', clientId: 'app' } }
const names = Object.keys(presets)

it.each(names)('%s names an unknown option, and those it has', (name) => {
  expect(() => presets[name]({ ...REQUIRED[name], refreshURL: '/x' })).toThrow(/refreshURL must be one of \w+, /)
})

it.each(names)('%s takes no string in place of its options', (name) => {
  expect(() => presets[name]('/refresh')).toThrow('must be an object')
})

it.each([
  ['dualToken', 'refreshUrl', ''],
  ['dualToken', 'header', 'X-Token:'],
  ['oauth2', 'clientId', 7],
  ['oauth2', 'revokeUrl', null],
  ['casGateway', 'service', 'https://host/plm/index'],
  ['casGateway', 'logoutUrl', false],
  ['slidingToken', 'ttlMs', '30m'],
  ['slidingToken', 'ttlMs', 0],
  ['slidingToken', 'renewalHeader', true],
  ['saToken', 'header', 'Authorization Bearer'],
  ['saToken', 'prefix', true],
  ['yudao', 'tenantId', NaN],
  ['yudao', 'tenantId', { id: 1 }],
  ['yudao', 'authUrl', 1],
])('%s rejects a %s of %j', (name, option, value) => {
  expect(() => presets[name]({ ...REQUIRED[name], [option]: value })).toThrow(`${option} must be `)
})

it.each([undefined, { clientId: 'app' }, { refreshUrl: '/token', clientId: undefined }])(
  'oauth2 needs more than %j',
  (options) => {
    expect(() => presets.oauth2(options)).toThrow('needs a refreshUrl and a clientId')
  },
)

it("takes undefined as the default, and no other call's options", () => {
  presets.saToken(Object.freeze({ header: 'other', prefix: 'Bearer' }))
  expect(presets.saToken({ header: undefined }).authorize('t')).toEqual({ satoken: 't' })
})
