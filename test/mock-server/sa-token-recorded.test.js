import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, it, vi } from 'vitest'
import { start } from './wire.js'

afterEach(() => vi.useRealTimers())

const routes = {
  '/delete': { permission: 'user.delete' },
  '/super': { role: 'super' },
  '/safe': { stepUp: 'important' },
  '/banned': { service: 'login' },
}

/** How to bring about each recorded refusal, by its name in the recording. */
const scenes = {
  'no token': { token: '' },
  'unknown token': { token: 'nope' },
  'no permission': { path: '/delete' },
  'no role': { path: '/super' },
  'not safe': { path: '/safe' },
  disabled: { path: '/banned' },
  'checkSafe without login': { path: '/safe', token: '' },
  'after logout': { control: 'revoke' },
  kicked: { control: 'kick' },
  replaced: { control: 'replaceDevice' },
  'prefix missing': { options: { prefix: 'Bearer' } },
  'idle 3.4s': { options: { idleMs: 1 } },
}

async function play({ path = '/orders', token, control, options }, version, errors) {
  const { server, call } = start('saToken', { version, errors, routes, ...options })
  const { tokenValue } = server.login('viewer').data
  server.ban('login')
  if (control) server[control]()
  vi.advanceTimersByTime(1)
  const { status, body } = await call(path, { headers: { satoken: token ?? tokenValue } })
  return { status, body: { ...body, msg: body.msg.replace(tokenValue, '<token>') } }
}

it.skipIf(!process.env.REFERENCE_DATA)('words its refusals and token info as the real library did', async () => {
  vi.useFakeTimers()
  const recorded = JSON.parse(readFileSync(join(process.env.REFERENCE_DATA, 'satoken-replies.json'), 'utf8'))
  const refusals = recorded.filter(({ name }) => scenes[name])
  expect(new Set(refusals.map(({ name }) => name))).toEqual(new Set(Object.keys(scenes)))

  for (const { name, version, status, body, exception } of refusals) {
    const replies = []
    for (const errors of ['plain', 'reworded', 'byType']) replies.push(await play(scenes[name], version, errors))
    expect(replies, `${version} ${name}`).toContainEqual({
      status,
      body: { ...body, msg: body.msg.replace(/[\da-f-]{36}/, '<token>') },
    })
    expect((await play(scenes[name], version, 'ownCode')).body.code, `${version} ${name}`).toBe(exception.code)
  }
  for (const { version, body } of recorded.filter(({ name }) => name === 'login')) {
    expect(Object.keys(start('saToken', { version }).server.login().data)).toEqual(Object.keys(body.data))
  }
})
