import { watch, type Ref } from 'vue'
import { SHORT_IDLE_SECONDS } from '../app/idle'
import type { Playground } from '../context'
import { DIALECTS } from '../setup/dialects'
import { STORAGES } from '../setup/storages'
import type { OnEnd, RunArmed } from './arming'
import type { Need } from './obstacles'
import { reloadDuring } from './reload'
import type { TabLink } from './tab-link'

export interface Story {
  label: string
  hint: string
  needs: Need[]
  /** For a story that sends nothing, and so leaves the timeline as it is: what to tell the user. */
  notice?: string
  run(): unknown
}

type StoryName =
  | 'expire'
  | 'send'
  | 'slow'
  | 'break'
  | 'reload'
  | 'offline'
  | 'kick'
  | 'forbidden'
  | 'stepUp'
  | 'idle'
  | 'tab'
  | 'race'

const SLOW_REFRESH_MS = 3000
const MID_REPLY_MS = 150
/** The first call and the session's two retries. */
const REFRESH_TRIES = 3

/** Resolves to whether the time has passed. It has not if the story ends first. */
const pause = (ms: number, onEnd: OnEnd): Promise<boolean> =>
  new Promise((resolve) => {
    setTimeout(resolve, ms, true)
    onEnd(() => resolve(false))
  })

/** Failures are not lost: the timeline shows each outcome. */
export const sendMany = (
  { api }: Playground,
  amount: number,
  method = 'GET',
  path = '/items',
  first = 1,
): Promise<unknown> =>
  Promise.allSettled(Array.from({ length: amount }, (_, index) => api.request(method, `${path}/${first + index}`)))

export function createStories(
  playground: Playground,
  isOffline: Ref<boolean>,
  tabs: TabLink,
  runArmed: RunArmed,
): Record<StoryName, Story> {
  const { server, session, choices, recorder, idle } = playground
  const username = (): string | undefined => session.getState().user?.name
  const expire = (): void => server.expire(username())

  return {
    expire: {
      label: 'Expire the token',
      hint: 'On the server only',
      needs: ['signIn'],
      notice: DIALECTS[choices.dialect].hasRefresh
        ? 'The server now refuses the token, and the app does not know. Send 20 requests.'
        : 'The token is dead, and this server has no refresh. Send 20 requests to see one redirect to login.',
      run: expire,
    },
    send: { label: 'Send 20 requests', hint: 'All at once', needs: ['signIn'], run: () => sendMany(playground, 20) },
    slow: {
      label: 'Slow the refresh',
      hint: 'Requests pile up for 3 s',
      needs: ['refresh', 'signIn', 'network'],
      run: () =>
        runArmed((onEnd) => {
          expire()
          server.delay('refresh', SLOW_REFRESH_MS)
          onEnd(() => server.delay('refresh', 0, 0))
          const latecomers = [1, 2, 3, 4, 5].map(async (n) => {
            if (await pause(n * 500, onEnd)) await sendMany(playground, 1, 'GET', '/items', 3 + n)
          })
          return Promise.all([sendMany(playground, 3), ...latecomers])
        }),
    },
    break: {
      label: 'Break the refresh',
      hint: 'It answers 503',
      needs: ['refresh', 'signIn', 'network'],
      run: () =>
        runArmed((onEnd) => {
          expire()
          server.fail('refresh', { status: 503 }, REFRESH_TRIES)
          onEnd(() => server.fail('refresh', { status: 503 }, 0))
          return sendMany(playground, 8)
        }),
    },
    reload: {
      label: 'Reload during the refresh',
      hint: 'A worker keeps the reply',
      needs: ['refresh', 'lastingStorage', 'worker', 'signIn', 'network'],
      run() {
        return runArmed((onEnd) => {
          expire()
          const reload = async (): Promise<void> => {
            // By then the server has replaced the refresh token, and its reply is on its way.
            if (await pause(MID_REPLY_MS, onEnd)) reloadDuring(this.label)
          }
          onEnd(watch(() => recorder.scene.value.refreshCalls, reload, { once: true }))
          return sendMany(playground, 8)
        })
      },
    },
    offline: {
      get label() {
        return isOffline.value ? 'Go back online' : 'Go offline'
      },
      hint: 'And send a few requests',
      // A guest must be able to come back online, or could never sign in.
      get needs(): Need[] {
        return isOffline.value ? [] : ['signIn']
      },
      run() {
        isOffline.value = !isOffline.value
        return session.getState().status === 'signedIn' && sendMany(playground, 8)
      },
    },
    kick: {
      label: 'Get kicked',
      hint: 'Ended by the server',
      needs: ['signIn', 'network'],
      run() {
        server.kick(username())
        return sendMany(playground, 8)
      },
    },
    stepUp: {
      label: 'Need a second factor',
      hint: '3 payments, 1 prompt',
      needs: ['stepUp', 'signIn', 'network'],
      run() {
        // The server remembers a passed check for two minutes, so each run asks for a new one.
        server.route('POST /pay/*', { stepUp: `pay${Date.now()}` })
        return Promise.all([sendMany(playground, 3, 'POST', '/pay'), sendMany(playground, 3)])
      },
    },
    forbidden: {
      label: 'Lack a permission',
      hint: 'A 403 is no sign-out',
      needs: ['signIn', 'network'],
      run: () => Promise.all([sendMany(playground, 3, 'GET', '/vault'), sendMany(playground, 3)]),
    },
    idle: {
      get label() {
        return idle.isShort.value ? 'Stay after all' : 'Walk away'
      },
      get hint() {
        return idle.isShort.value ? 'Back to the usual timeout' : `Signed out after ${SHORT_IDLE_SECONDS} s idle`
      },
      needs: ['signIn'],
      get notice() {
        return idle.isShort.value
          ? 'The idle timeout is back to 15 minutes.'
          : 'Take your hands off, and watch the app. Input in any tab starts the count again.'
      },
      run() {
        idle.isShort.value = !idle.isShort.value
        tabs.tell(idle.isShort.value ? 'shortIdle' : 'usualIdle')
      },
    },
    tab: {
      label: 'Open another tab',
      hint: 'Tabs share the session',
      needs: [],
      notice: STORAGES[choices.storage].isPrivate
        ? `${STORAGES[choices.storage].label} belongs to one tab, so the new tab starts signed out.`
        : 'Sign in or out in either tab, and the other follows. Then race the tabs.',
      // With an opener the tab would get a copy of sessionStorage, refresh token included.
      run: () => open(location.href, '_blank', 'noopener'),
    },
    race: {
      label: 'Race the tabs',
      hint: 'All send, one refreshes',
      needs: ['refresh', 'sharedStorage', 'signIn', 'network', 'otherTab'],
      run() {
        expire()
        tabs.tell('race')
        return sendMany(playground, 8)
      },
    },
  }
}
