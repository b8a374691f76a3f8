import type { Choices } from '../setup/choices'
import { DIALECTS, type Dialect } from '../setup/dialects'
import { STORAGES } from '../setup/storages'

export type Need =
  'refresh' | 'stepUp' | 'sharedStorage' | 'lastingStorage' | 'worker' | 'signIn' | 'network' | 'otherTab'

export interface Situation {
  choices: Choices
  isSignedIn: boolean
  isOffline: boolean
  hasOtherTab: boolean
}

const serversWith = (feature: keyof Dialect): string =>
  new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(
    Object.values(DIALECTS)
      .filter((one) => one[feature])
      .map((one) => one.label),
  )

/** Why a story cannot run now, and what to do about it. */
export function findObstacle(
  needs: Need[],
  { choices, isSignedIn, isOffline, hasOtherTab }: Situation,
): string | undefined {
  const dialect = DIALECTS[choices.dialect]
  const storage = STORAGES[choices.storage]
  const obstacles: Record<Need, string | false | undefined> = {
    refresh:
      !dialect.hasRefresh && `A ${dialect.label} server has no refresh call. Choose ${serversWith('hasRefresh')}.`,
    stepUp: !dialect.hasStepUp && `A ${dialect.label} server has no second factor. Choose ${serversWith('hasStepUp')}.`,
    sharedStorage:
      storage.isPrivate && `${storage.label} belongs to one tab, so tabs share no session. Choose another storage.`,
    lastingStorage: choices.storage === 'memory' && 'Memory does not survive a reload. Choose another storage.',
    worker: !('serviceWorker' in navigator) && 'Service workers need https or localhost. Open the playground there.',
    signIn: !isSignedIn && 'Sign in to the app first.',
    network: isOffline && 'Go back online first.',
    otherTab: !hasOtherTab && 'Open another tab first.',
  }
  return needs.map((need) => obstacles[need]).find(Boolean) || undefined
}
