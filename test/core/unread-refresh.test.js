// Which replies with a 200 and no grant may have spent the refresh token.
import { expect, it, vi } from 'vitest'
import { fakePlatform } from '../support/fake-platform.js'
import { outcomeOf } from '../support/fake-time.js'
import { GRANT, open } from '../support/sessions.js'

const TOKEN = 'abcdef0123456789xyz'

/** The backend can read no reply, so the session must judge each by its looks. */
async function isSentAgainAfter(body) {
  const send = vi.fn(async () => ({ status: 200, headers: {}, body }))
  async function refresh({ refreshToken, send }) {
    await send({ url: '/renew', json: { refreshToken } })
    throw new Error('Unknown reply.')
  }
  const app = open({ platform: fakePlatform({ send }), backend: { refresh } })
  await app.session.signIn(GRANT)
  await outcomeOf(app.session.refresh(), 5000)
  return send.mock.calls.length > 1
}

it.each([
  [{ code: 200 }],
  [{ code: 20000 }],
  [{ code: true }],
  [{ code: 7, success: true }],
  [{ status: 'OK' }],
  [{ code: '00000', data: { id: 7 } }],
  [{ code: 1000, result: { id: 7 } }],
  [{ code: 1, data: 7 }],
  [{ error: 0 }],
  [{ error: '', errors: [] }],
  [{ message: 'no error' }],
  [{ message: 'not bad at all' }],
  [{ nickname: 'failsafe' }],
  [{ code: 15004, data: { token: 'new' } }],
  [{ code: 50012, data: { token: 'new' } }],
  [{ code: 7, tokenValue: 'new' }],
  [{ code: 7, access: 'new' }],
  [`<result><error>0</error><accessToken>${TOKEN}</accessToken></result>`],
  [`<result><access_token>${TOKEN}</access_token></result>`],
  [`{"msg":"expired","token":"${TOKEN}`],
  [`\n  {"msg":"expired","token":"${TOKEN}`],
  [`fail${TOKEN}`],
  ['error=0&code=7&token=new&'],
  [' code=7&token=new\n'],
])('does not send the refresh token again after %j', async (body) => {
  expect(await isSentAgainAfter(body)).toBe(false)
})

it.each([
  [{ code: 7 }],
  [{ code: 7, data: { id: 7 } }],
  [{ code: 1200, data: { id: 7 } }],
  [{ code: 2001, data: { id: 7 } }],
  [{ code: 70, data: { id: 7 } }],
  [{ code: 17, data: { id: 7 } }],
  [{ code: 0 }],
  [{ error: true }],
  [{ error: 7 }],
  [{ success: false }],
  [{ message: 'Try  again - later' }],
  [{ code: 7, token: '' }],
  [{ code: 7, token: 'access-1' }],
  [{ code: 7, token: 'refresh-1' }],
  [{ code: 7, token_type: 'Bearer' }],
  [{ code: 7, lastAccess: 'today' }],
  [{ code: 7, refreshed: 'no' }],
  [{ code: 7, a: { b: { c: { d: { token: 'too deep to be a grant' } } } } }],
  ['invalid_refresh_token_error'],
  ['failed1'],
  [`failed for ${TOKEN}`],
  [`${TOKEN} failed`],
  ['failed to read {"token"}'],
  ['message=try+again+later'],
  ['\n<p>Please log in to the network</p>'],
])('tries again after %j', async (body) => {
  expect(await isSentAgainAfter(body)).toBe(true)
})
