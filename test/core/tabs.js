import { countingStorage, fakePlatform } from '../support/fake-platform.js'
import { open } from '../support/sessions.js'

/** Tabs on one storage. A tab hears of the others only when the test calls `deliver`, or when it reads storage by itself. */
export function createTabs(shared) {
  const items = new Map()
  const locks = new Map()
  const members = new Set()

  function openTab(options) {
    const tabs = {
      join(key, listener) {
        const member = { key, listener, inbox: [] }
        members.add(member)
        return {
          post: (message) =>
            members.has(member) &&
            members.forEach((other) => other !== member && other.key === key && other.inbox.push(message)),
          leave: () => members.delete(member),
        }
      },
      async tryLock(name, leaseMs) {
        if (locks.has(name)) return undefined
        locks.set(name, leaseMs)
        return () => locks.delete(name)
      },
    }
    return open({
      platform: Object.assign(fakePlatform({ storage: countingStorage(items) }), { tabs }),
      ...shared,
      ...options,
    })
  }

  function deliver() {
    for (let rounds = 0; [...members].some(({ inbox }) => inbox.length); rounds++) {
      if (rounds > 10) throw new Error('The tabs write back and forth.')
      members.forEach(({ inbox, listener }) => inbox.splice(0).forEach((message) => listener(message)))
    }
  }

  /** A slow tab's write, which lands on whatever is there. */
  function overwrite(record, key = 'tokenlatch') {
    items.set(key, JSON.stringify(record))
    members.forEach(({ inbox }) => inbox.push(undefined))
    deliver()
  }

  return { openTab, deliver, overwrite, items, locks, members }
}
