import { deferred, withinLimit } from './waiting.js'

let remoteCount = 0

/**
 * Node's end of page/take-orders.js, for one tab or worker. It has a host to itself, as its poll would otherwise use up
 * one of the six connections that a browser allows to the site.
 */
export function createRemote(proxy) {
  const host = `remote-${++remoteCount}.test`
  const uncaught = []
  const gone = deferred()
  let arrival = deferred()
  /** The script that has loaded last. A page that was left may still poll, and gets no answer. */
  let page

  function deliver() {
    const { poll, orders } = page
    if (!poll || poll.taken >= orders.length) return
    page.poll = undefined
    poll.response.end(JSON.stringify(orders.slice(poll.taken).map(({ source }) => source)))
  }

  const routes = {
    '/orders'({ pageId, taken }, response) {
      if (taken === 0 && page?.id !== pageId) {
        page = { id: pageId, orders: [] }
        arrival.resolve()
      }
      if (page.id !== pageId) return
      page.poll = { taken, response }
      deliver()
    },
    '/result'({ pageId, index, value, error }, response) {
      response.end('null')
      if (page.id !== pageId) return
      if (error) page.orders[index].reject(new Error(`In the browser: ${error}`))
      else page.orders[index].resolve(value)
    },
    '/uncaught'({ error }, response) {
      uncaught.push(error)
      response.end('null')
    },
    '/lifeline'(_, response) {
      response.on('close', gone.resolve).write(' '.repeat(1024))
    },
  }

  proxy.hosts.set(host, ({ url, body }, response) => {
    response.setHeader('access-control-allow-origin', '*').setHeader('content-type', 'application/json')
    routes[url.pathname](JSON.parse(body), response)
  })

  function order(work, argument) {
    const { promise, ...settlers } = deferred()
    page.orders.push({ source: `(${work})(${JSON.stringify(argument)})`, ...settlers })
    deliver()
    return promise
  }

  return {
    /** Errors and rejections that the script left unhandled. */
    uncaught,
    /** The address at which a page or worker takes this remote's orders. */
    address: (url) => `${url}?remote=${host}`,
    /** Runs a function in the browser. It has no closure there, and its argument and result travel as JSON. */
    run: (work, argument) => withinLimit(order(work, argument), work),
    /** The same with no result, for work that the page may not live to finish. */
    send: (work, argument) => void order(work, argument).catch((error) => uncaught.push(error.message)),
    /** Resolves when the next page has loaded. */
    nextPage() {
      arrival = deferred()
      return withinLimit(arrival.promise, 'a page to load')
    },
    /** Resolves when the browser has dropped the request that `holdLifeline` made. */
    gone: () => withinLimit(gone.promise, 'a tab to close'),
  }
}
