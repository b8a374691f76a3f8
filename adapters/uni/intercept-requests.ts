// A call for the API becomes a task of the session's, which the caller gets in place of the host's. If the session sends
// it at once, the call itself goes on as the first attempt. An interceptor cannot make uni wait, so otherwise the call is
// vetoed, and each attempt is a new one.
import { advice, misuse } from '../../src/base/errors'
import { reachOf } from '../../src/base/internals'
import { fieldsOf, isString, isThenable, type Fields } from '../../src/base/values'
import type { Session } from '../../src/index'
import { checkSession } from '../check-session'
import type { RequestOptions } from '../mini/exchange'
import type { HostApi, HostCall, HostTask } from '../mini/host'
import { snapshot } from '../mini/snapshot'
import { callBack, startTask, type Callbacks } from '../mini/task'
import { createWarnOnce } from '../warn'
import { addInterceptor, ownCallKey, uniHost } from './host'

type Options = RequestOptions & Callbacks

/** What `invoke` has done with a call that has yet to return. */
interface Call {
  options: Options
  /** The session's, if the call is for the API. */
  task?: unknown
  /** Set if the call goes on as the first attempt. Takes what the host returns for it. */
  onReturn?(value: unknown): void
}

const APIS: HostApi[] = ['request', 'uploadFile', 'downloadFile']

/** What a wrapper sends while its own store has no token. It would pass for a token of the caller's own. */
const NO_TOKEN = /^(bearer)?\s*(undefined|null)?$/i
const TOKEN_HEADER = /auth|token/i

function withoutBlankTokens(header: Fields | undefined): Fields {
  const kept: Fields = {}
  for (const [name, value] of Object.entries(fieldsOf(header))) {
    if (!TOKEN_HEADER.test(name) || !NO_TOKEN.test(`${value}`)) kept[name] = value
  }
  return kept
}

function replaceFields(target: object, fields: object): void {
  for (const name of Object.keys(target)) Reflect.deleteProperty(target, name)
  Object.assign(target, fields)
}

/** Sends every `uni.request`, `uploadFile` and `downloadFile` under `apiUrl` through the session. Gives the function that stops it. */
export function interceptUni(session: Session): () => void {
  checkSession(session, 'interceptUni', 'transport')
  const reach = reachOf(session)
  if (!reach) throw misuse('interceptUni takes the result of createSession itself, and not a copy.')
  const { covers, isDisposed } = reach
  const warn = createWarnOnce()
  const isForApi = ({ url }: Options): boolean => isString(url) && covers(url)

  function intercept(api: HostApi): () => void {
    /** Each attempt's options as the session made them, by their mark. */
    const attempts = new WeakMap<object, object>()
    let returning: Call | undefined

    function marked(attempt: object): object {
      const mark = {}
      attempts.set(mark, attempt)
      return { ...snapshot(attempt), [ownCallKey()]: mark }
    }

    function takeOver(call: Call): void {
      const { success, fail, complete, ...options } = call.options
      // A download's size is known only from the host's task, which uni keeps to itself if the caller wants a promise.
      let mayGoOn = api !== 'downloadFile'

      const send: HostCall = (attempt) => {
        if (!mayGoOn) return uniHost[api](marked(attempt))
        replaceFields(call.options, marked(attempt))
        return new Promise((resolve) => {
          call.onReturn = (value) => resolve(value as HostTask)
        })
      }
      call.task = startTask(session, {
        host: { ...uniHost, [api]: send },
        api,
        prepare: () => snapshot({ ...options, header: withoutBlankTokens(options.header) }),
        onEnd: (end) => callBack({ success, fail, complete }, end),
      })
      mayGoOn = false
    }

    function invoke(options: Options): false | undefined {
      const mark = Reflect.get(options, ownCallKey())
      const attempt = attempts.get(mark)
      // The interceptors before this one have changed the call once already, and must not add to its URL twice.
      if (attempt) replaceFields(options, snapshot(attempt))
      returning = undefined
      if (isDisposed()) stop()
      if (mark || isDisposed()) return undefined

      const call: Call = { options }
      if (isForApi(options)) takeOver(call)
      returning = call
      return call.task && !call.onReturn ? false : undefined
    }

    function returnValue(value: unknown): unknown {
      const call = returning
      returning = undefined
      call?.onReturn?.(value)
      if (call && !call.task && !(ownCallKey() in call.options) && isForApi(call.options)) {
        warn(
          'A call got its URL under apiUrl from an interceptor that was added after interceptUni, and went without the token.' +
            advice('Call interceptUni after that uni.addInterceptor.'),
        )
      }
      // A caller that gave no callback gets uni's promise.
      return call?.task && !isThenable(value) ? call.task : value
    }

    return addInterceptor('interceptUni', api, { invoke, returnValue })
  }

  const stops = APIS.map(intercept)
  function stop(): void {
    stops.splice(0).forEach((remove) => remove())
  }
  return stop
}
