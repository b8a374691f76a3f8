import { expect, it } from 'vitest'
import { start } from './wire.js'

it.each([
  [undefined, {}, /dialect must be one of dualToken, oauth2/],
  ['satoken', {}, /dialect must be one of .*saToken.*not "satoken"/],
  ['dualToken', { apiUrl: '/api' }, /apiUrl must be an http\(s\) URL/],
  ['dualToken', { apiUrl: undefined }, /apiUrl must be/],
  ['dualToken', { accessTTL: 5 }, /takes no 'accessTTL'.*accessTtlMs/],
  ['dualToken', { accessTtlMs: '5' }, /accessTtlMs must be a number/],
  ['dualToken', { users: {} }, /users must look like/],
  ['dualToken', { users: { admin: { roles: 'admin' } } }, /roles and permissions of 'admin' must be arrays/],
  ['dualToken', { storage: { getItem: async () => null } }, /storage must be synchronous/],
  ['dualToken', { storage: {} }, /storage must be synchronous/],
  ['dualToken', { routes: { orders: {} } }, /must look like '\/orders'/],
  ['dualToken', { routes: { '/pay': { stepUp: 'pay' } } }, /dualToken has no step-up/],
  ['dualToken', { routes: { '/a': { access: 'public', role: 'admin' } } }, /serves guests/],
  ['saToken', { rotation: true }, /saToken takes no 'rotation'/],
  ['saToken', { cookie: 'refresh' }, /cookie must be one of session/],
  ['saToken', { urls: { refresh: '/refresh' } }, /urls takes no 'refresh'/],
  ['saToken', { version: '2.0' }, /from '1.24' to '1.46'/],
  ['saToken', { version: '1.30', errors: 'ownCode' }, /needs version '1.33'/],
  ['slidingToken', { style: 'RuoYi' }, /style must be one of/],
])('refuses %s with %j', (dialect, options, message) => {
  expect(() => start(dialect, options)).toThrow(message)
})

it.each([
  ['login', ['nobody'], /no user 'nobody'. The users are admin, viewer/],
  ['kick', ['1'], /no user '1'/],
  ['ban', [], /ban takes the name of a service/],
  ['passStepUp', ['pay'], /has no step-up/],
  ['fail', ['orders', 'offline'], /target must be a path/],
  ['fail', ['refresh', 'lost'], /failure must be one of/],
  ['fail', ['refresh', { status: 0 }], /from 200 to 599/],
  ['fail', ['refresh', 'offline', -1], /times must be/],
  ['delay', ['refresh', Infinity], /use hold/],
  ['hold', ['refresh', 'response'], /one of request, reply/],
])('refuses %s with %j', (control, parameters, message) => {
  expect(() => start('dualToken').server[control](...parameters)).toThrow(message)
})
