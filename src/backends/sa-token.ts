import { misuse } from '../base/errors'
import { fieldsOf, positive, toId } from '../base/values'
import { dataOf, isFailure } from './envelope'
import { readOptions, type Preset, type PresetGrant } from './preset'
import { classifySaToken } from './sa-token-refusals'
import { bareToken, singleToken } from './single-token'

export interface SaTokenOptions {
  /** The server's `token-name`. Default 'satoken'. */
  header?: string
  /** The server's `token-prefix`, such as 'Bearer'. Default: none. */
  prefix?: string
  /** Default '/user/logout'. */
  logoutUrl?: string
}

function readGrant(body: unknown, { header, prefix }: Required<SaTokenOptions>): PresetGrant | undefined {
  const data = dataOf(body)
  const { tokenValue, token, tokenName, tokenHead, isLogin, loginId, tokenTimeout } = fieldsOf(data)
  const accessToken = bareToken(tokenValue || token || data, prefix)
  // A login that only sets a cookie has nothing to show but its success code.
  if (isFailure(body) || `${isLogin}` === 'false' || (accessToken || fieldsOf(body).code) == null) return undefined
  // Some servers put the prefix in `tokenHead`.
  const name = `${tokenName || tokenHead || header}`.trim()
  if (![header, prefix].some((known) => known.trim().toLowerCase() === name.toLowerCase())) {
    // No header has so long a name, but a token might.
    throw misuse(`The server wants the token in '${name.replace(/[^]{32,}/, '…')}'. Set saToken's header option.`)
  }
  return { accessToken, accessTtlMs: positive(Number(tokenTimeout) * 1000), userId: toId(loginId) }
}

/** Sa-Token 1.24 to 1.46. For a server that uses only its cookie: `{ ...saToken(), cookie: 'session' }`. */
export function saToken(options?: SaTokenOptions): Preset {
  const settings = readOptions(options, { header: 'satoken', prefix: '', logoutUrl: '/user/logout' })
  return Object.assign(singleToken(settings), {
    classify: classifySaToken,
    readGrant: (body: unknown) => readGrant(body, settings),
  })
}
