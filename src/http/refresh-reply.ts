// What a reply to a refresh means, where no grant could be read from it. Servers agree on no shape for this.
import { fieldsOf, isObject, isString } from '../base/values'
import type { Grant, Reply } from '../types/backend'
import { isHtml, isSuccess } from './reply'

export type Answer = Pick<Reply, 'status' | 'body'>

/** The tokens that the session has. A reply that only repeats them holds nothing new. */
export type KnownTokens = Pick<Grant, 'accessToken' | 'refreshToken'>

/** A server that is busy or broken, or a call that went to the wrong place or in the wrong form. */
const OUTAGE_STATUS = /^(40[4-8]|41[1345]|42[1569]|431|499|5\d\d)$/
const REFUSING_STATUS = /^40[013]$/
const TRANSIENT_FAULT =
  /(temporarily|service)_unavailable|server_error|internal_error|slow_down|too_many_requests|rate_?limit|(request|gateway)_timeout|bad_gateway|try_again_later/
const FAILURE_WORD = /invalid|expired|revoked|denied|unauthori[sz]ed|forbidden|fail|^bad_|^error/
const SUCCESS_CODE = /^(200+|ok|success)$/i
/** Success on some servers, and failure on others. */
const DOUBTFUL_CODE = /^(0+|10*)$/

const MESSAGE_FIELD = /err|code|message|msg|detail|title|description|type|status|reason/i
const TOKEN_FIELD = /(token|jwt)(_?value)?$|^(access|refresh)$/i
/** A token's name in XML or in JSON that was cut short, or a bare token. */
const TOKEN_TEXT = /<access_?token>|^\s*\{[^]*token"|^(?=.*\d)[\w.~+/=|-]{16,}$/i
const PAGE_TAG = /<(!doctype|html|head|body|script|meta)\b/i
const MAX_DEPTH = 4

/** Each text and number in a body, with the name of its field. A list's items take the list's name. */
function leavesOf(value: unknown, name = '', depth = 0): { name: string; text: string }[] {
  if (isString(value) || typeof value === 'number') return [{ name, text: `${value}` }]
  if (depth === MAX_DEPTH) return []
  const nested = Object.entries(fieldsOf(value)).map(([key, item]) =>
    leavesOf(item, Array.isArray(value) ? name : key, depth + 1),
  )
  return nested.reduce((all, leaves) => all.concat(leaves), [])
}

/** The part of the server's own words that `pattern` matches, with `InvalidGrant` and `invalid grant` as `invalid_grant`. */
export function findWords(body: unknown, pattern: RegExp): string | undefined {
  return leavesOf(body)
    .filter(({ name }) => !name || name === 'data' || MESSAGE_FIELD.test(name))
    .map(({ text }) => text.replace(/([a-z])([A-Z])/g, '$1_$2').replace(/[\s.-]+/g, '_'))
    .map((words) => pattern.exec(words.toLowerCase())?.[0])
    .find(Boolean)
}

export const hasFailureWord = (body: unknown): boolean => !!findWords(body, FAILURE_WORD)

/** The body's own status, where it has one. */
export function codeOf(body: unknown): string {
  const { code, errcode, statusCode, status, error } = fieldsOf(body)
  const found = code ?? errcode ?? statusCode ?? status ?? fieldsOf(error).code ?? ''
  return isObject(found) ? '' : `${found}`
}

/** 400, 401 or 403, as the status or as the body's own. */
export const hasRefusingStatus = ({ status, body }: Answer): boolean =>
  [`${status}`, codeOf(body)].some((code) => REFUSING_STATUS.test(code))

export const holdsNewToken = (body: unknown, known: KnownTokens): boolean =>
  leavesOf(body)
    .filter(({ text }) => text && text !== known.accessToken && text !== known.refreshToken)
    .some(({ name, text }) => (name ? TOKEN_FIELD.test(name) : TOKEN_TEXT.test(text)))

/** From a captive portal, a firewall or a proxy. */
const isPage = (body: unknown): boolean =>
  isString(body) && (PAGE_TAG.test(body) || (isHtml(body) && !TOKEN_TEXT.test(body)))

export const transientFaultIn = (body: unknown): string | undefined => findWords(body, TRANSIENT_FAULT)

/** Whether the reply says nothing about the refresh token, so that the call may be made again. */
export function isOutage({ status, body }: Answer): boolean {
  const isAnswered = isSuccess(status) || (status >= 400 && !OUTAGE_STATUS.test(`${status}`))
  if (!isAnswered || isPage(body) || transientFaultIn(body)) return true
  // Many servers put `code: 500` in every failure, so a 401 outranks it.
  return status !== 401 && OUTAGE_STATUS.test(codeOf(body))
}

function ownsUpToFailure(body: unknown): boolean {
  const { error, errors, success, ok, data, result } = fieldsOf(body)
  const hasErrors = leavesOf([error, errors]).some(({ text }) => text && text !== '0')
  if (hasErrors || error === true || `${success ?? ok}` === 'false' || hasFailureWord(body)) return true
  const code = codeOf(body)
  if (!code || SUCCESS_CODE.test(code) || `${success ?? code}` === 'true') return false
  return !DOUBTFUL_CODE.test(code) || leavesOf(data ?? result).length === 0
}

/** Whether the server seems to have accepted the refresh token, and so may have replaced it. */
export function looksLikeSuccess(reply: Answer, known: KnownTokens): boolean {
  const { status, body } = reply
  if (!isSuccess(status) || isPage(body) || OUTAGE_STATUS.test(codeOf(body))) return false
  return holdsNewToken(body, known) || !(isOutage(reply) || ownsUpToFailure(body))
}
