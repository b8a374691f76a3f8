/** Runs `work` in a page after its lag, in the order in which it was sent. */
export function deliver(clock, page, inbox, ms, work) {
  inbox.push(work)
  clock.after(ms, page, () => inbox.shift()())
}

function guard({ note }, page, operation, key, value) {
  // A full storage still lets go of a key.
  if (page.storageFault !== 'broken' && !(page.storageFault === 'full' && operation === 'set')) return
  note('storageFailed', { page, operation, key })
  throw new Error(`Cannot ${operation} ${key} ${value ?? ''}`)
}

/**
 * Chromium's localStorage. Each page reads its own copy, which other pages' writes reach late. Until a page's own write
 * of a key has come back, it ignores the others' writes of that key, so that all copies end up with the last one.
 */
export function createLocalStorage(world) {
  const { clock, note } = world
  const disk = new Map()
  const copies = new Set()

  return (page, onChange) => {
    const mine = { page, onChange, items: new Map(disk), unconfirmed: {}, inbox: [] }
    copies.add(mine)

    function write(key, value) {
      guard(world, page, value ? 'set' : 'remove', key, value)
      note('stored', { page, key, value })
      disk.set(key, value)
      mine.items.set(key, value)
      mine.unconfirmed[key] = (mine.unconfirmed[key] ?? 0) + 1
      for (const copy of copies) {
        deliver(clock, copy.page, copy.inbox, copy.page.storageLagMs, () => {
          if (copy === mine) mine.unconfirmed[key]--
          else if (!copy.unconfirmed[key] && (copy.items.get(key) ?? null) !== value) {
            copy.items.set(key, value)
            copy.onChange(key)
          }
        })
      }
    }

    return {
      getItem(key) {
        guard(world, page, 'get', key)
        return mine.items.get(key) ?? null
      },
      setItem: write,
      removeItem: (key) => write(key, null),
    }
  }
}

/** IndexedDB: one copy for all pages and no event. A call takes effect after a while, and answers a while after that. */
export function createDatabase(world) {
  const { clock, note } = world
  const disk = new Map()

  return (page) => {
    const call =
      (operation) =>
      async (key, value = null) => {
        await clock.sleep(page.storageLagMs / 10, page)
        guard(world, page, operation, key, value)
        const found = disk.get(key) ?? null
        if (operation !== 'get') {
          note('stored', { page, key, value })
          disk.set(key, value)
        }
        await clock.sleep(page.storageLagMs / 10, page)
        return found
      }
    return { getItem: call('get'), setItem: call('set'), removeItem: call('remove') }
  }
}
