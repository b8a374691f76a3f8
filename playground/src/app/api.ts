import type { Session } from 'tokenlatch'
import type { Choices } from '../setup/choices'
import { DIALECTS } from '../setup/dialects'
import type { Recorder } from '../timeline/recorder'
import { ReplyError } from './reply-error'
import { TRANSPORTS } from './transports'

export interface Api {
  /** Gives the data of a success reply, and draws a lane on the timeline. */
  request<Data>(method: string, path: string, body?: object): Promise<Data>
  /** Gives the login reply's body, good or bad. */
  logIn(username: string, password: string): Promise<unknown>
}

/** The app's client. It knows nothing of tokens: that is the session's work. */
export function createApi(choices: Choices, session: Session, recorder: Recorder): Api {
  const { loginPath, loginForm, isBare } = DIALECTS[choices.dialect]
  const send = TRANSPORTS[choices.transport](session)

  return {
    request: <Data>(method: string, path: string, body?: object) =>
      recorder.track(method, path, async () => {
        const reply = await send(method, path, body)
        const data = isBare ? reply.data : (reply.data as { data?: unknown } | undefined)?.data
        if (reply.status >= 400 || data == null) throw new ReplyError('The server turned the request down.')
        return data as Data
      }),
    async logIn(username, password) {
      const fields = { ...loginForm, username, password }
      return (await send('POST', loginPath, loginForm ? new URLSearchParams(fields) : fields)).data
    },
  }
}
