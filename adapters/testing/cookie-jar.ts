import { pageUrl } from './settings'
import type { State } from './state'

// Script can neither read Set-Cookie nor write Cookie, so a server that lives in the page keeps the browser's jar for it.

function carriesCookies({ credentials, url }: Request): boolean {
  if (credentials === 'include') return true
  const page = pageUrl()
  if (credentials === 'omit' || !page) return false
  return new URL(page).origin === new URL(url).origin
}

function parseCookies(header: string): Record<string, string> {
  const pairs = header.split(';').map((pair) => /^\s*([^=]+)=(.*)$/.exec(pair) ?? [])
  return Object.fromEntries(pairs.filter((pair) => pair.length).map(([, name, value]) => [name, value]))
}

export function readCookies(request: Request, state: State): Record<string, string> {
  const jar = carriesCookies(request) ? state.get<Record<string, string>>('cookies') : undefined
  return { ...parseCookies(request.headers.get('cookie') ?? ''), ...jar }
}

/** With no request, as for a login without HTTP, the jar always takes them. */
export function keepCookies(cookies: Record<string, string>, state: State, request?: Request): void {
  if (!Object.keys(cookies).length || (request && !carriesCookies(request))) return
  const kept = Object.entries({ ...state.get<Record<string, string>>('cookies'), ...cookies }).filter(
    ([, value]) => value,
  )
  state.set('cookies', Object.fromEntries(kept))
}

export const setCookieHeader = (name: string, value: string): string =>
  `${name}=${value}; Path=/; Max-Age=${value ? 30 * 86_400 : 0}; HttpOnly; SameSite=Lax`
