import { misuse } from '../../base/errors'
import { fieldsOf, isThenable, noop } from '../../base/values'
import { classify } from '../../http/classify'
import type { Reply, Report, Verdict } from '../../types/backend'
import type { Description } from './description'

type TestName = 'expired' | 'ended' | 'forbidden' | 'refreshRefused'

/** A test that is at fault says no: it must neither end a session nor cost the caller a reply. */
export function passes(name: TestName, description: Description, reply: Reply, report: Report): boolean {
  try {
    const result: unknown = description[name]?.({ ...reply, body: reply.body ?? {} })
    if (!isThenable(result)) return Boolean(result)
    result.then(noop, noop)
    report(misuse(`defineBackend's ${name} must give true or false, not a promise.`))
  } catch (error) {
    // The error's own words may quote the reply.
    const kind = fieldsOf(error).name === 'TypeError' ? 'a TypeError' : 'an error'
    report(misuse(`defineBackend's ${name} threw ${kind} on a reply with status ${reply.status}. It sees every reply.`))
  }
  return false
}

export function classifyDescribed(reply: Reply, description: Description, report: Report): Verdict | undefined {
  if (passes('expired', description, reply, report)) return { code: 'ACCESS_TOKEN_EXPIRED' }
  if (passes('ended', description, reply, report)) return { code: 'AUTH_INVALID' }
  if (passes('forbidden', description, reply, report)) return { code: 'FORBIDDEN' }
  const verdict = classify(reply)
  // Strapi, Django and Spring Security tell a guest to sign in with a 403.
  return verdict?.code === 'FORBIDDEN' && reply.hadToken === false ? { code: 'AUTH_INVALID' } : verdict
}
