import type { Session } from 'tokenlatch'
import type { MockServer } from 'tokenlatch/testing'
import { inject, type InjectionKey } from 'vue'
import type { Api } from './app/api'
import type { Idle } from './app/idle'
import type { SecondFactor } from './app/second-factor'
import type { User } from './app/session'
import type { Choices } from './setup/choices'
import type { Recorder } from './timeline/recorder'

export interface Playground {
  choices: Choices
  server: MockServer
  session: Session<User>
  api: Api
  recorder: Recorder
  secondFactor: SecondFactor
  idle: Idle
}

export const PLAYGROUND: InjectionKey<Playground> = Symbol('playground')

export const usePlayground = (): Playground => inject(PLAYGROUND) as Playground
