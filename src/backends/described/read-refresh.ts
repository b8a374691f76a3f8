// Reads the reply to a refresh.
import { fieldsOf, isString, merge, noop } from '../../base/values'
import { hasRefusingStatus, transientFaultIn } from '../../http/refresh-reply'
import { isHtml, isSuccess } from '../../http/reply'
import type { Grant, Reply, TokenContext } from '../../types/backend'
import { acceptedGrant, setUpFaultIn } from '../refresh-outcome'
import type { Description } from './description'
import { entryFor, whatItHas } from './explain'
import { hintsAtFailure, saysFailure } from './failure'
import { readField } from './fields'
import { grantFrom, withOwnRefreshToken, type FoundTokens } from './read-grant'
import { passes } from './refusals'
import { asBareToken, describedToken, usualToken } from './tokens'

function isRefusal(reply: Reply, description: Description): boolean {
  const { body } = reply
  const says = (name: 'refreshRefused' | 'expired' | 'ended'): boolean => passes(name, description, reply, noop)
  if (description.refreshRefused) return says('refreshRefused')
  if (isHtml(body) || transientFaultIn(body) || setUpFaultIn(body)) return false
  return says('expired') || says('ended') || hasRefusingStatus(reply)
}

/** A refresh reply need not have the login reply's shape. */
function findTokens({ fields = {}, cookie }: Description, body: unknown): FoundTokens {
  const accessToken =
    describedToken(fields.accessToken, body) ??
    usualToken('accessToken', body) ??
    asBareToken(body) ??
    (hintsAtFailure(body) ? undefined : asBareToken(fieldsOf(body).data))
  if (cookie || !accessToken) return { accessToken }
  return { accessToken, refreshToken: describedToken(fields.refreshToken, body) ?? usualToken('refreshToken', body) }
}

/** Fields that were described for the login reply find a hollow profile in this one, which must not replace the real. */
function withoutHollowProfile(grant: Grant, { fields = {} }: Description, body: unknown): Grant {
  const user = fields.user === undefined ? undefined : readField(fields.user, body)
  const holdsToken = Object.values(fieldsOf(user)).includes(grant.accessToken)
  const unlessMadeUp = (name: 'roles' | 'permissions'): readonly string[] | undefined =>
    grant[name]?.length === 0 && fields[name] && !isString(fields[name]) ? undefined : grant[name]
  return merge<Grant>({
    ...grant,
    user: holdsToken || user === body ? undefined : grant.user,
    roles: unlessMadeUp('roles'),
    permissions: unlessMadeUp('permissions'),
  })
}

function grantWith(tokens: FoundTokens, body: unknown, description: Description, context: TokenContext): Grant {
  try {
    const grant = grantFrom(body, tokens, description, noop)
    // A launch with only a refresh cookie has no profile yet.
    const isRestoring = description.cookie === 'refresh' && !context.accessToken
    return isRestoring ? grant : withoutHollowProfile(grant, description, body)
  } catch {
    // The old refresh token is spent, so two candidates for a time or a role must not cost the new one.
    return withOwnRefreshToken(tokens, description)
  }
}

function findGrant({ body }: Reply, description: Description, context: TokenContext): Grant | undefined {
  if (description.cookie === 'session')
    return hintsAtFailure(body) ? undefined : grantWith({}, body, description, context)
  const tokens = findTokens(description, body)
  const isAccepted = tokens.accessToken && acceptedGrant(tokens, context, { saysSuccess: !saysFailure(body) })
  return isAccepted ? grantWith(tokens, body, description, context) : undefined
}

function noGrantError({ status, body }: Reply): Error {
  const fault = setUpFaultIn(body) ?? transientFaultIn(body)
  if (fault) return new Error(`The server answered ${fault}.`)
  const isUnread = isSuccess(status) && !hintsAtFailure(body)
  const fix = isUnread ? `Set ${entryFor('accessToken', body)}.` : 'If that means a dead session, set refreshRefused.'
  const advice = status >= 500 || isHtml(body) ? '' : ` ${fix}`
  // The session passes its own words on to the console, if the reply looked like success.
  return new Error(`${isUnread ? 'tokenlatch: ' : ''}The reply holds no access token. ${whatItHas(body)}${advice}`)
}

/** Null if the refresh token is dead. Throws if the reply is neither that nor a grant. */
export function readRefresh(reply: Reply, description: Description, context: TokenContext): Grant | null {
  if (isRefusal(reply, description)) return null
  const grant = isSuccess(reply.status) ? findGrant(reply, description, context) : undefined
  if (grant) return grant
  throw noGrantError(reply)
}
