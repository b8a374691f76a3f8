import { createSession, type Session, type SessionOptions } from 'tokenlatch'
import { browser, withRefreshWorker } from 'tokenlatch/browser'
import { loginUrlOf, type Choices } from '../setup/choices'
import { API_URL, DIALECTS } from '../setup/dialects'
import { STORAGES } from '../setup/storages'

export interface User {
  name: string
}

declare module 'tokenlatch/vue' {
  interface Register {
    session: Session<User>
  }
}

export function createAppSession(
  choices: Choices,
  hooks: Pick<SessionOptions, 'onLoginRequired' | 'onStepUp'>,
): Session<User> {
  const dialect = DIALECTS[choices.dialect]
  return createSession<User>({
    platform: withRefreshWorker(browser(), '/refresh-worker.js'),
    apiUrl: API_URL,
    backend: dialect.backend(),
    storage: STORAGES[choices.storage].create?.(),
    // One server's token must not reach another, nor one storage's record be read by another.
    storageKey: `playground.${choices.dialect}.${choices.storage}`,
    loginUrl: loginUrlOf(choices),
    publicPaths: [dialect.loginPath],
    ...hooks,
  })
}
