import type { State } from './state'
import { decodeToken, encodeToken, randomId, type Claims } from './token-codec'
import type { TokenFault } from './types/server'
import type { Account, Settings } from './types/settings'

export type Ending = 'revoked' | 'kicked' | 'replaced'
export interface Tokens {
  account: Account
  access: string | undefined
  refresh: string | undefined
}
export interface Holder {
  claims: Claims
  account: Account
}
export type Checked = (Holder & { fault?: undefined }) | (Partial<Holder> & { fault: TokenFault })

/** Issues and judges tokens. It knows nothing of any wire format. */
export interface Authority {
  open(account: Account): Tokens
  check(token: unknown, use: Claims['use']): Checked
  /** Spends a refresh token that `check` accepted. */
  refresh(holder: Holder): Tokens
  /** Another access token of the same generation. */
  renew(holder: Holder): string
  /** Notes a use, for the sliding and idle limits. */
  touch(claims: Claims): void
  expire(username: string): void
  endGrant(claims: Claims): void
  endUser(username: string, ending: Ending): void
}

export function createAuthority(settings: Settings, state: State): Authority {
  const endings = (user: string): Ending[] => state.get(`endings:${user}`) ?? []
  const expiries = (user: string): number => state.get(`expiries:${user}`) ?? 0
  const latest = (grant: string): { generation: number; nonce?: string } =>
    state.get(`latest:${grant}`) ?? { generation: 0 }
  const lastUse = (claims: Claims): number => Math.max(claims.issuedAt, state.get(`used:${claims.grant}`) ?? 0)
  const lifetime = (use: Claims['use']): number => (use === 'access' ? settings.accessTtlMs : settings.refreshTtlMs)

  function mint(account: Account, from: Omit<Claims, 'use' | 'issuedAt' | 'expiries'>, use: Claims['use']): string {
    const claims = { ...from, use, issuedAt: Date.now(), expiries: expiries(from.user) }
    const iat = Math.floor((claims.issuedAt + settings.clockOffsetMs) / 1000)
    // A sliding token's end is not known at its issue.
    const exp = settings.slidesAt || lifetime(use) === Infinity ? undefined : iat + Math.ceil(lifetime(use) / 1000)
    return encodeToken(claims, state.secret(), settings.jwt ? { sub: account.id, iat, exp } : undefined)
  }

  function passedStepUps(user: string): string[] {
    if (settings.stepUp !== 'token') return []
    const passes = state.get<Record<string, number>>(`stepUps:${user}`) ?? {}
    return Object.entries(passes)
      .filter(([, until]) => Date.now() < until)
      .map(([requirement]) => requirement)
  }

  function findFault(claims: Claims): TokenFault | undefined {
    const { generation, nonce } = latest(claims.grant)
    // A later generation than the stored one is fine: the write of the tab that issued it is on its way.
    const older = claims.generation < generation
    // Two tabs that spend one token before either sees the other's write both succeed. The fork shows here.
    const forked = claims.generation === generation && nonce !== undefined && nonce !== claims.nonce
    if (claims.use === 'refresh' && settings.rotation && (older || forked)) return 'reused'
    const ending = state.get<Ending>(`ended:${claims.grant}`) ?? endings(claims.user)[claims.endings]
    if (ending) return ending
    const lifeStartsAt = settings.slidesAt ? lastUse(claims) : claims.issuedAt
    if (Date.now() >= lifeStartsAt + lifetime(claims.use)) return 'expired'
    if (claims.use === 'refresh') return undefined
    if (claims.expiries < expiries(claims.user)) return 'expired'
    if (settings.supersedes && older) return 'superseded'
    return Date.now() >= lastUse(claims) + (settings.idleMs ?? Infinity) ? 'idle' : undefined
  }

  return {
    open(account) {
      const user = account.username
      const from = {
        user,
        grant: randomId(),
        generation: 0,
        endings: endings(user).length,
        acr: passedStepUps(user),
        nonce: '',
      }
      return {
        account,
        access: mint(account, from, 'access'),
        refresh: settings.urls.refresh && mint(account, from, 'refresh'),
      }
    },
    check(token, use) {
      if (!token) return { fault: 'missing' }
      const claims = decodeToken(String(token), state.secret())
      const account = settings.accounts.find(({ username }) => username === claims?.user)
      if (!claims || !account || claims.use !== use) return { fault: 'invalid' }
      const fault = findFault(claims)
      return fault ? { claims, account, fault } : { claims, account }
    },
    refresh({ claims, account }) {
      const next = { generation: Math.max(claims.generation, latest(claims.grant).generation) + 1, nonce: randomId() }
      state.set(`latest:${claims.grant}`, next)
      const from = { ...claims, ...next, acr: passedStepUps(claims.user) }
      const refresh = settings.rotation ? mint(account, from, 'refresh') : undefined
      return { account, access: mint(account, from, 'access'), refresh }
    },
    renew: ({ claims, account }) => mint(account, { ...claims, nonce: randomId() }, 'access'),
    touch(claims) {
      const { idleMs, slidesAt, accessTtlMs } = settings
      const slides = slidesAt && lastUse(claims) + accessTtlMs - Date.now() <= Math.round(accessTtlMs * slidesAt)
      if (idleMs || slides) state.set(`used:${claims.grant}`, Date.now())
    },
    expire: (user) => state.set(`expiries:${user}`, expiries(user) + 1),
    endGrant: (claims) => state.set(`ended:${claims.grant}`, 'revoked'),
    endUser: (user, ending) => state.set(`endings:${user}`, [...endings(user), ending]),
  }
}
