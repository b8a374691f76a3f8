import type { Checked, Tokens } from './authority'
import type { Answer, Call, World } from './types/dialect'
import type { TokenFault } from './types/server'
import type { Account, Settings } from './types/settings'

const REFRESH_COOKIE = 'refresh_token'

export const withPrefix = (token: string, { prefix }: Settings): string => (prefix ? `${prefix} ${token}` : token)

function findTokenInHeaderOrCookie({ headers, cookies }: Call, { settings }: World): string | undefined {
  const inHeader = headers[settings.header.toLowerCase()]
  if (inHeader !== undefined || settings.cookie !== 'session') return inHeader
  const cookie = cookies[settings.header]
  return cookie && withPrefix(cookie, settings)
}

/** Judges the access token that a request carries. The prefix is matched exactly, as most servers do. */
export function authenticate(call: Call, world: World): Checked & { token?: string } {
  const { settings, dialect, authority } = world
  const findToken = dialect.findToken ?? findTokenInHeaderOrCookie
  const sent = findToken(call, world)
  const prefix = withPrefix('', settings)
  if (sent && !sent.startsWith(prefix)) return { fault: 'wrongPrefix' }
  const token = sent?.slice(prefix.length)
  return { ...authority.check(token, 'access'), token }
}

/** In a cookie mode the cookie alone counts, so a client that leaves out its credentials is refused. */
export const findRefreshToken = (sent: unknown, call: Call, { settings }: World): unknown =>
  settings.cookie ? call.cookies[REFRESH_COOKIE] : sent

export const findAccount = (username: unknown, password: unknown, { settings }: World): Account | undefined =>
  settings.accounts.find((account) => account.username === username && account.password === password)

/** Puts each token where the cookie mode wants it: in a cookie, or in the body. */
function deliver(tokens: Tokens, toBody: (tokens: Tokens, world: World) => unknown, world: World): Answer {
  const { cookie, alwaysCookie, header } = world.settings
  const cookies: Record<string, string> = {}
  if (tokens.access && (cookie === 'session' || alwaysCookie)) cookies[header] = tokens.access
  if (tokens.refresh && cookie) cookies[REFRESH_COOKIE] = tokens.refresh
  const visible = { ...tokens }
  if (cookie) visible.refresh = undefined
  if (cookie === 'session') visible.access = undefined
  return { outcome: 'ok', user: tokens.account.username, body: toBody(visible, world), cookies }
}

export function logIn(account: Account, world: World): Answer {
  return deliver(world.dialect.open?.(account, world) ?? world.authority.open(account), world.dialect.loginBody, world)
}

export function spendRefreshToken(
  token: unknown,
  world: World,
  toBody: (tokens: Tokens, world: World) => unknown,
  refuse: (fault: TokenFault) => Answer,
): Answer {
  const checked = world.authority.check(token, 'refresh')
  if (!checked.fault) return deliver(world.authority.refresh(checked), toBody, world)
  if (checked.fault === 'reused' && checked.claims) world.authority.endGrant(checked.claims)
  return { ...refuse(checked.fault), user: checked.account?.username }
}

/** Ends the grant of a live token. Any other succeeds too and ends nothing, which the log shows. */
export function logOut(checked: Checked, body: unknown, { settings, authority }: World): Answer {
  if (!checked.fault) authority.endGrant(checked.claims)
  const cookies: Record<string, string> = {}
  if (settings.cookie === 'session' || settings.alwaysCookie) cookies[settings.header] = ''
  if (settings.cookie && settings.urls.refresh) cookies[REFRESH_COOKIE] = ''
  return { outcome: checked.fault ?? 'ok', user: checked.account?.username, body, cookies }
}
