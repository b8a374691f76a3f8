// A stand-in for a RuoYi-Vue server, in memory. Every reply is HTTP 200, with the real status in the body's `code`.
import { randomUUID } from 'node:crypto'
import { ACCOUNTS, MENU, PASSWORD } from './data.js'

const TTL_MS = 30 * 60_000
const EXTEND_IN_LAST_MS = 20 * 60_000

const ok = (fields) => ({ code: 200, msg: 'OK', ...fields })
const has = ({ permissions }, wanted) => permissions.includes('*:*:*') || permissions.includes(wanted)

/** Gives the Node request handler. */
export function createApi() {
  /** By token. */
  const logins = new Map()
  const users = ACCOUNTS.map(({ user }) => user)

  function logIn({ username, password }) {
    const account = ACCOUNTS.find(({ user }) => user.userName === username)
    if (!account || password !== PASSWORD) return { code: 500, msg: 'Wrong user name or password.' }
    const token = randomUUID()
    logins.set(token, { account, token, tokenId: randomUUID(), expiresAt: Date.now() + TTL_MS })
    return ok({ token })
  }

  function findLogin(token) {
    const login = logins.get(token)
    if (!login || login.expiresAt <= Date.now()) return undefined
    if (login.expiresAt - Date.now() <= EXTEND_IN_LAST_MS) login.expiresAt = Date.now() + TTL_MS
    return login
  }

  async function importUsers({ body }) {
    const text = await (await body.formData()).get('file').text()
    const lines = text.split(/\r?\n/).filter(Boolean)
    for (const line of lines) {
      const [userName, nickName] = line.split(',')
      users.push({ userId: users.length + 1, userName, nickName })
    }
    return ok({ msg: `Imported ${lines.length} users.` })
  }

  function forceLogout({ id }) {
    for (const { token, tokenId } of logins.values()) if (tokenId === id) logins.delete(token)
    return ok()
  }

  const exportUsers = () => users.map(({ userName, nickName }) => `${userName},${nickName}\n`).join('')
  const listOnline = () =>
    ok({ rows: [...logins.values()].map(({ tokenId, account }) => ({ tokenId, userName: account.user.userName })) })

  const routes = {
    'GET /getInfo': { reply: ({ account }) => ok(account) },
    'GET /getRouters': { reply: ({ account }) => ok({ data: MENU.filter((item) => has(account, item.permission)) }) },
    'GET /system/user/list': { permission: 'system:user:list', reply: () => ok({ rows: users }) },
    'POST /system/user/importData': { permission: 'system:user:import', reply: importUsers },
    'POST /system/user/export': { permission: 'system:user:export', reply: exportUsers },
    'GET /monitor/online/list': { permission: 'monitor:online:list', reply: listOnline },
    'DELETE /monitor/online/': { permission: 'monitor:online:forceLogout', reply: forceLogout },
  }

  async function answer(request) {
    const [, path, id] = /^(.*?)([\da-f-]{36})?(?:\?.*)?$/.exec(request.url)
    const call = `${request.method} ${path}`
    const body = new Response(request, { headers: { 'content-type': request.headers['content-type'] ?? '' } })
    const token = request.headers.authorization?.replace('Bearer ', '')
    if (call === 'POST /login') return logIn(await body.json())
    if (call === 'POST /logout') {
      logins.delete(token)
      return ok()
    }

    // An expired, a missing and a kicked-out token all look the same.
    const account = findLogin(token)?.account
    if (!account) return { code: 401, msg: 'Not signed in.' }
    const route = routes[call]
    if (!route) return { code: 404, msg: 'No such route.' }
    if (route.permission && !has(account, route.permission)) return { code: 403, msg: 'You lack the permission.' }
    return route.reply({ account, body, id })
  }

  return async (request, response) => {
    const reply = await answer(request).catch((error) => ({ code: 500, msg: error.message }))
    const isFile = typeof reply === 'string'
    response.setHeader('content-type', isFile ? 'text/csv' : 'application/json')
    response.end(isFile ? reply : JSON.stringify(reply))
  }
}
