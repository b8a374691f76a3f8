// Admin frameworks and templates, modelled from their source.
import { bearerIn, ok, reply } from './model.js'

const HOUR = 3600
const DAY = 24 * HOUR
const CLIENT_ID = 'your-client-id'
const hasClient = ({ headers }) => headers.authorization === `Basic ${btoa('client:secret')}`

const ruoYi = {
  claims: [],
  loggedIn: ({ access }) => ok({ code: 200, msg: '操作成功', token: access }),
  wrongPassword: ok({ code: 500, msg: '用户不存在/密码错误' }),
  refused: () => ok({ code: 401, msg: '认证失败' }),
  forbidden: ok({ code: 403, msg: '没有权限' }),
  logout: { route: 'POST /logout', takes: 'any token' },
}

const bladeGrant = ({ access, refresh }) =>
  ok({
    code: 200,
    success: true,
    data: {
      accessToken: access,
      refreshToken: refresh,
      tokenType: 'bearer',
      expiresIn: HOUR,
      userId: '7',
      authority: 'editor,user',
      account: 'ann',
    },
  })

const pigGrant = ({ access, refresh }) =>
  ok({ access_token: access, refresh_token: refresh, expires_in: HOUR, user_id: 7, username: 'ann' })

const pureTokens = ({ access, refresh }) => ({
  accessToken: access,
  refreshToken: refresh,
  expires: '2099/10/30 00:00:00',
})

const soybeanCode = (code, data = null) => ok({ code, msg: '', data })
const soybeanGrant = ({ access, refresh }) => soybeanCode('0000', { token: access, refreshToken: refresh })

export const adminModels = {
  'soybean-admin': {
    loggedIn: soybeanGrant,
    wrongPassword: soybeanCode('1000'),
    refused: (why) => soybeanCode(why === 'expired' ? '9999' : '8888'),
    // The template has no code of its own for this.
    forbidden: reply(403, {}),
    refresh: {
      route: 'POST /auth/refreshToken',
      tokenIn: ({ json }) => json.refreshToken,
      granted: soybeanGrant,
      refused: () => soybeanCode('8888'),
    },
  },

  'RuoYi-Vue': ruoYi,

  'RuoYi-Cloud': {
    ...ruoYi,
    // `expires_in` is in minutes.
    loggedIn: ({ access }) => ok({ code: 200, msg: null, data: { access_token: access, expires_in: 720 } }),
    logout: { route: 'DELETE /auth/logout', takes: 'any token' },
  },

  'RuoYi-Vue-Plus': {
    ...ruoYi,
    tokenIn: (request) => (request.headers.clientid === CLIENT_ID ? bearerIn(request) : undefined),
    loggedIn: ({ access }) =>
      ok({
        code: 200,
        data: { access_token: access, refresh_token: null, expire_in: 7 * DAY, client_id: CLIENT_ID },
      }),
    logout: { route: 'POST /auth/logout', takes: 'any token' },
  },

  JeecgBoot: {
    claims: ['exp'],
    accessSeconds: 84 * HOUR,
    tokenIn: ({ headers }) => headers['x-access-token'],
    loggedIn: ({ access }) =>
      ok({ success: true, code: 200, result: { token: access, userInfo: { id: '7', username: 'ann' }, departs: [] } }),
    wrongPassword: ok({ success: false, code: 500, message: '用户名或密码错误', result: null }),
    refused: () => reply(401, { success: false, code: 401, message: 'Token失效' }),
    forbidden: ok({ success: false, code: 510, message: '没有权限' }),
    logout: { route: 'POST /sys/logout', takes: 'any token' },
  },

  SpringBlade: {
    claims: ['nbf', 'exp'],
    accessSeconds: HOUR,
    refreshSeconds: 7 * DAY,
    tokenIn: ({ headers }) => /^bearer (\S+)$/.exec(headers['blade-auth'])?.[1],
    loggedIn: bladeGrant,
    wrongPassword: ok({ code: 400, success: false, data: {}, msg: '用户名或密码错误' }),
    refused: () => reply(401, { code: 401, msg: '请求未授权' }),
    forbidden: reply(401, { code: 401, msg: '请求未授权' }),
    refresh: {
      route: 'POST /blade-auth/token',
      tokenIn: (request) =>
        hasClient(request) && request.form.grantType === 'refresh_token' && request.form.refreshToken,
      granted: bladeGrant,
      refused: (why) =>
        why === 'expired' ? reply(500, { code: 500, success: false }) : ok({ code: 400, success: false }),
    },
    logout: { route: 'POST /blade-auth/logout', takes: 'any token', revokesNothing: true },
  },

  pig: {
    loggedIn: pigGrant,
    wrongPassword: reply(401, { code: 1, msg: '用户名或密码错误', data: 'bad_credentials' }),
    refused: () => reply(424, { code: 1, msg: '请求令牌已过期' }),
    forbidden: reply(403, { code: 1, msg: '权限不足' }),
    refresh: {
      route: 'POST /auth/oauth2/token',
      tokenIn: (request) =>
        hasClient(request) && request.form.grant_type === 'refresh_token' && request.form.refresh_token,
      granted: pigGrant,
      refused: (_, request) => reply(401, { code: 1, data: hasClient(request) ? 'invalid_grant' : 'invalid_client' }),
    },
    logout: { route: 'DELETE /auth/token/logout', takes: 'any token' },
  },

  'gin-vue-admin': {
    claims: ['nbf', 'exp'],
    accessSeconds: 7 * DAY,
    tokenIn: ({ headers }) => headers['x-token'],
    loggedIn: ({ access }) =>
      ok({
        code: 0,
        data: { user: { ID: 7, userName: 'ann' }, token: access, expiresAt: Date.now() + 7 * DAY * 1000 },
      }),
    wrongPassword: ok({ code: 7, data: {}, msg: '用户名不存在或者密码错误' }),
    refused: () => reply(401, { code: 7, data: null, msg: '登录已过期' }),
    forbidden: ok({ code: 7, data: {}, msg: '权限不足' }),
    logout: { route: 'POST /jwt/jsonInBlacklist', takes: 'live token' },
  },

  vben: {
    claims: ['iat', 'exp'],
    accessSeconds: 7 * DAY,
    refreshSeconds: 30 * DAY,
    loggedIn: ({ access, refresh }) =>
      ok(
        {
          code: 0,
          data: { id: 7, username: 'ann', realName: 'Ann', roles: ['user'], accessToken: access },
          error: null,
        },
        { 'set-cookie': `jwt=${refresh}; HttpOnly` },
      ),
    wrongPassword: reply(403, { code: -1, data: null, error: 'Username or password is incorrect.' }),
    refused: () => reply(401, { code: -1, data: null }),
    // The mock has no such reply of its own.
    forbidden: reply(403, { code: -1, data: null }),
    refresh: {
      route: 'POST /auth/refresh',
      tokenIn: ({ headers }) => /jwt=([^;]+)/.exec(headers.cookie)?.[1],
      granted: ({ access }) => ok(access),
      refused: () => reply(403, { code: -1, data: null }),
    },
    logout: { route: 'POST /auth/logout', takes: 'refresh token', headers: { 'set-cookie': 'jwt=; Max-Age=0' } },
  },

  'pure-admin': {
    loggedIn: (pair) =>
      ok({ code: 0, data: { username: 'ann', roles: ['admin'], permissions: ['*:*:*'], ...pureTokens(pair) } }),
    // The mock has none of these three replies of its own.
    wrongPassword: ok({ code: 10001, message: '请求参数缺失或格式不正确', data: {} }),
    refused: () => reply(401, {}),
    forbidden: reply(403, {}),
    refresh: {
      route: 'POST /refresh-token',
      rotates: true,
      tokenIn: ({ json }) => json.refreshToken,
      granted: (pair) => ok({ code: 0, data: pureTokens(pair) }),
      refused: () => ok({ code: 10001, message: '请求参数缺失或格式不正确', data: {} }),
    },
  },
}
