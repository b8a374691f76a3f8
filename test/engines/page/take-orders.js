// The browser's end of support/remote.js. With no automation driver, processes and timers stay as users have them.
const remote = new URLSearchParams(location.search).get('remote')
const pageId = Math.random()

const post = (path, fields) =>
  fetch(`http://${remote}${path}`, { method: 'POST', body: JSON.stringify({ pageId, ...fields }) })

/** Firefox and WebKit abort a page's requests when a navigation starts, even one that the page survives. */
async function ask(path, fields) {
  for (;;) {
    try {
      return await (await post(path, fields)).json()
    } catch {
      await new Promise((resolve) => setTimeout(resolve, 20))
    }
  }
}

const describe = (error) => `${error}\n${error?.stack ?? ''}`

async function obey(source, index) {
  try {
    await ask('/result', { index, value: await globalThis.eval(source) })
  } catch (error) {
    await ask('/result', { index, error: describe(error) })
  }
}

export async function takeOrders() {
  addEventListener('error', (event) => ask('/uncaught', { error: describe(event.error ?? event.message) }))
  addEventListener('unhandledrejection', (event) => ask('/uncaught', { error: describe(event.reason) }))
  // A reply that never ends, so that Node sees when the tab is gone. It is kept from the garbage collector.
  globalThis.holdLifeline = async () => (globalThis.lifeline = await post('/lifeline'))

  for (let taken = 0; ;) {
    for (const source of await ask('/orders', { taken })) obey(source, taken++)
  }
}
