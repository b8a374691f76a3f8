// What a user may do while `gate` holds the reply to the refresh that `tab` has made. Each lets the reply go, and gives
// the tab in which the user goes on. A request that is still open there is the global `pendingCall`.
/* global call, pendingCall */
import { eventually, giveTime } from './waiting.js'

export const beginCall = (tab) => tab.run(() => void (globalThis.pendingCall = call()))

/** No script is told when an HttpOnly cookie lands, so `tab` asks the server what it is sent. */
async function releaseAndLetLand(gate, tab) {
  const cookies = () => tab.run(async () => (await fetch('/cookies')).text())
  const spent = await cookies()
  gate.release()
  if (spent) await giveTime(async () => (await cookies()) !== spent)
}

async function followAndStay(link, { tab, gate }) {
  await tab.follow(link)
  link.release()
  // WebKit fails every new request, this answer included, until it has given the navigation up.
  await tab.run(() => {})
  gate.release()
  return tab
}

export const interruptions = {
  async reload({ tab, gate }) {
    await tab.reload({ start: false })
    await releaseAndLetLand(gate, tab)
    await tab.start()
    return tab
  },

  async 'reload that overtakes the reply'({ tab, gate }) {
    await tab.reload({ start: false })
    await tab.start()
    await beginCall(tab)
    await giveTime(tab.turns)
    gate.release()
    return tab
  },

  async 'slow link'({ site, tab, gate }) {
    const link = site.link('page')
    await tab.follow(link)
    gate.release()
    await giveTime(() => tab.run(() => pendingCall))
    await tab.load(link.release)
    return tab
  },

  'link to a 204': (scene) => followAndStay(scene.site.link('noContent'), scene),

  download: (scene) => followAndStay(scene.site.link('download'), scene),

  async 'closed tab'({ tab, other, gate }) {
    await tab.close()
    await releaseAndLetLand(gate, other)
    return other
  },

  async 'closed tab that another waits for'({ tab, other, gate }) {
    const turns = await other.turns()
    await beginCall(other)
    await eventually(other.queueLength).toBe(1)
    await tab.close()
    await giveTime(async () => (await other.turns()) > turns)
    gate.release()
    return other
  },
}
