import { missedTheWrite, replyWasLost, wasWrittenOver } from './limits.js'
import { loadedAfterFailedRemoval } from './storage-limits.js'

export function* noRefreshTokenIsSpentTwice(run) {
  const { all, setup } = run
  for (const { call, token } of all('served').filter(({ rotated }) => rotated)) {
    const [first, answered] = ['called', 'answered'].map((type) => all(type).find((fact) => fact.call === call))
    for (const other of all('called').filter(
      (fact) => fact.path === '/refresh' && fact.token === token && fact !== first,
    )) {
      // A call that never reached the server spent nothing. One that was overtaken on its way did.
      const served = all('served').find((fact) => fact.call === other.call)
      if (other.index < first.index && served?.status !== 401) continue
      const [earlier, again] = other.index < first.index ? [other, first] : [first, other]
      if (replyWasLost(run, earlier, again) || (answered && wasWrittenOver(run, answered, token))) continue
      if (!setup.cookie && loadedAfterFailedRemoval(run, again.page)) continue
      if (!(answered?.index < again.index && !setup.cookie && missedTheWrite(run, answered, again))) yield again
    }
  }
}
