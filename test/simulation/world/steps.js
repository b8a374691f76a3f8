import { openPage } from './page.js'
import { request } from './request.js'
import { exchange, setTokens, signIn, signOut } from './sign-ins.js'

function close({ note }, page) {
  note('closed', { page })
  page.isClosed = true
}

function open(world, tab) {
  const name = `${'ABC'[tab]}${++world.loads}`
  world.pages[tab] = openPage(world, name, world.setup.tabs[tab])
}

/** What happens in one tab. */
const IN_PAGE = {
  request,
  signIn,
  exchange,
  signOut,
  setTokens,
  refresh: (world, page) => page.track('refresh', () => page.session.refresh()),
  getToken({ note, server }, page, { rejectLast }) {
    page.track('getToken', async (id) => {
      const token = (page.lastToken = await page.session.getToken({
        rejected: (rejectLast && page.lastToken) || undefined,
      }))
      note('sent', { page, id, ...server.describe(token) })
    })
  },
  setProfile({ history }, page) {
    page.track('setProfile', () => page.session.setProfile({ roles: [`role-${history.length}`] }))
  },
  wakeUp: (world, page, { why }) => page.watchers.forEach((listener) => listener(why)),
  storageFault: (world, page, { fault }) => (page.storageFault = fault),
  freeze({ clock, note }, page, { forMs }) {
    page.frozenUntil = clock.now + forMs
    note('frozen', { page, until: page.frozenUntil })
  },
  close,
  dispose({ note }, page) {
    note('disposed', { page })
    page.isDisposed = true
    page.session.dispose()
  },
}

/** What happens around the tabs. */
const IN_WORLD = {
  wait() {},
  expire: ({ server }) => server.expireAll(),
  revoke: ({ server }, { code = 'AUTH_INVALID' }) => server.revokeAll(code),
  network: ({ network }, { fault = 'none', upMs = 0, downMs = 0 }) => Object.assign(network, { fault, upMs, downMs }),
  dialog: (world, { answer, takesMs = 0 }) => (world.dialog = { answer, afterMs: takesMs }),
  jumpClock: ({ clock }, { byMs }) => (clock.skewMs += byMs),
  load(world, { tab = 0 }) {
    const index = tab % world.setup.tabs.length
    const page = world.pages[index]
    if (page && !page.isClosed && !page.isDisposed) close(world, page)
    open(world, index)
  },
}

/** A step in a tab that is closed, disposed or frozen does not happen. */
export function perform(world, step) {
  const page = world.pages[(step.tab ?? 0) % world.setup.tabs.length]
  const isAwake = page && !page.isClosed && !page.isDisposed && !(page.frozenUntil > world.clock.now)
  if (step.do in IN_PAGE && !isAwake) return
  world.note('step', { step })
  if (step.do in IN_WORLD) return IN_WORLD[step.do](world, step)
  world.clock.page = page
  IN_PAGE[step.do](world, page, step)
}
