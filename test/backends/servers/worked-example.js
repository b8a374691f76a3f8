// The server whose traffic "Describe your own server" shows in its worked example.
import { ok } from './model.js'

const TTL_SECONDS = 7200
const granted = ({ access, refresh }) =>
  ok({ code: 0, data: { session: { key: access, renewKey: refresh, ttl: TTL_SECONDS } } })

export const workedExample = {
  tokenIn: ({ headers }) => headers['x-token'],
  loggedIn: granted,
  wrongPassword: ok({ code: 4000 }),
  refused: () => ok({ code: 4001 }),
  forbidden: ok({ code: 4030 }),
  refresh: {
    route: 'POST /auth/renew',
    tokenIn: ({ form }) => form.renew_key,
    rotates: true,
    granted,
    refused: () => ok({ code: 4002 }),
  },
  logout: { route: 'POST /auth/logout', takes: 'live token' },
}
