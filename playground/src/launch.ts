import { createAuth, followUrl, guardRoutes } from 'tokenlatch/vue'
import { createApp } from 'vue'
import { createApi } from './app/api'
import { createIdle } from './app/idle'
import { createAppRouter } from './app/router'
import { createSecondFactor } from './app/second-factor'
import { createAppSession } from './app/session'
import { PLAYGROUND, type Playground } from './context'
import PlaygroundStage from './PlaygroundStage.vue'
import { createServer } from './server/mock'
import { connect } from './server/network'
import type { Choices } from './setup/choices'
import { createRecorder } from './timeline/recorder'

/** Builds the server, the session and the page for one set of choices. Gives the function that takes them down. */
export function launch(choices: Choices): () => void {
  const recorder = createRecorder()
  const server = createServer(choices, recorder.serverAnswered)
  const disconnect = connect(server)

  const router = createAppRouter(choices.routing)
  const secondFactor = createSecondFactor()
  const session = createAppSession(choices, {
    // A page load would wipe the timeline just when it has something to show.
    onLoginRequired: ({ url }) => followUrl(router, url),
    onStepUp: secondFactor.ask,
  })
  const idle = createIdle(session)
  recorder.listenTo(session)
  const api = createApi(choices, session, recorder)
  const unguard = guardRoutes(router, session, { loginPath: '/login', forbiddenPath: '/forbidden' })

  const playground: Playground = { choices, server, session, api, recorder, secondFactor, idle }
  const app = createApp(PlaygroundStage).provide(PLAYGROUND, playground).use(createAuth(session)).use(router)
  app.mount('#stage')

  return () => {
    unguard()
    idle.stop()
    app.unmount()
    router.options.history.destroy()
    session.dispose()
    disconnect()
  }
}
