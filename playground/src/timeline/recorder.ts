import { isAuthError, type Session } from 'tokenlatch'
import type { MockRequest } from 'tokenlatch/testing'
import { reactive, ref, type Ref } from 'vue'
import { ReplyError } from '../app/reply-error'
import { API_URL } from '../setup/dialects'
import { endOf, isRunning, newScene, type Lane, type Scene } from './scene'

export interface Recorder {
  scene: Ref<Scene>
  /** Clears the timeline for a new action. While requests are under way, the action joins them instead. */
  begin(title: string): void
  /** Gives a request its lane. The session's events fill it, and the caller's promise ends it. */
  track<Data>(method: string, path: string, run: () => Promise<Data>): Promise<Data>
  listenTo(session: Session): void
  serverAnswered(request: MockRequest): void
}

/** Requests that follow each other this closely belong to one action. */
const SAME_ACTION_MS = 250

function nameOf(error: unknown): string {
  if (isAuthError(error)) return error.code
  return error instanceof ReplyError ? 'turned down' : 'offline'
}

function close(lane: Lane | undefined, text: string): void {
  if (lane) lane.outcome ??= { isOk: text === 'ok', text, at: performance.now() }
}

export function createRecorder(): Recorder {
  const scene = ref(newScene(''))
  const open = new Set<{ lane: Lane; path: string; id?: number }>()

  function begin(title: string): void {
    if (!isRunning(scene.value)) scene.value = newScene(title)
  }

  function beginIfQuiet(title: string): void {
    if (!scene.value.title || performance.now() - endOf(scene.value) > SAME_ACTION_MS) begin(title)
  }

  async function track<Data>(method: string, path: string, run: () => Promise<Data>): Promise<Data> {
    beginIfQuiet("The app's own requests")
    const entry = { path, lane: reactive<Lane>({ label: `${method} ${path}`, steps: [] }) }
    scene.value.requests.push(entry.lane)
    open.add(entry)
    try {
      const data = await run()
      close(entry.lane, 'ok')
      return data
    } catch (error) {
      close(entry.lane, nameOf(error))
      throw error
    } finally {
      open.delete(entry)
    }
  }

  /** The caller never learns a request's id, so a new id goes to the oldest lane for its URL that has none. */
  function laneOf({ id, url }: { id: number; url: string }): Lane | undefined {
    const entries = [...open]
    const entry =
      entries.find((known) => known.id === id) ??
      entries.find((known) => !known.id && url.endsWith(API_URL + known.path))
    if (entry) entry.id = id
    return entry?.lane
  }

  function listenTo(session: Session): void {
    for (const kind of ['sent', 'refused', 'queued', 'replayed'] as const) {
      session.on(kind, (event) => laneOf(event)?.steps.push({ kind, at: performance.now() }))
    }
    session.on('refused', (event) => {
      const lane = laneOf(event)
      if (lane) lane.lacked = { ...lane.lacked, [event.code === 'STEP_UP_REQUIRED' ? 'secondFactor' : 'token']: true }
    })
    session.on('forbidden', (event) => close(laneOf(event), 'forbidden'))
    const closeRefresh = (text: string): void => close(scene.value.refreshes.at(-1), text)
    session.on('refreshing', () => {
      scene.value.refreshes.push({ label: 'Refresh', steps: [{ kind: 'refreshing', at: performance.now() }] })
    })
    session.on('refreshed', ({ remote }) => {
      closeRefresh('ok')
      if (!remote) return
      beginIfQuiet('News from another tab')
      scene.value.sharedRefreshes.push(performance.now())
    })
    session.on('refreshFailed', () => closeRefresh('failed'))
    session.on('signedOut', ({ why }) => closeRefresh(why === 'signOut' ? 'signed out' : 'refused'))
    session.on('signedIn', () => closeRefresh('superseded'))
    session.on('loginRequired', () => scene.value.loginTrips++)
  }

  function serverAnswered({ kind }: MockRequest): void {
    if (kind === 'refresh') scene.value.refreshCalls++
  }

  return { scene, begin, track, listenTo, serverAnswered }
}
