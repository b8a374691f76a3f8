import { logSession } from 'tokenlatch/debug'
import { countingBackend, GRANT, open } from '../support/sessions.js'

/** A session whose log is kept. `lines()` gives those since it was last called, less their prefix. */
export function logged(options) {
  const app = open({ backend: countingBackend(), ...options })
  const all = []
  const stop = logSession(app.session, { log: (line) => all.push(line) })
  let read = 0
  function lines() {
    const unread = all.slice(read)
    read = all.length
    return unread.map((line) => line.replace('tokenlatch: ', ''))
  }
  return { ...app, all, stop, lines }
}

export async function loggedIn(options, grant = GRANT) {
  const app = logged(options)
  await app.session.signIn(grant)
  app.lines()
  return app
}
