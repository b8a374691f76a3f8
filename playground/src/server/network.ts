import type { MockServer } from 'tokenlatch/testing'

const between = (least: number, most: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, least + Math.random() * (most - least)))

/**
 * Makes the mock the page's `fetch`, with enough latency to see. Gives the function that puts the real one back.
 * A mock in a service worker would be bypassed by a hard reload, is missing on plain http, and logs each 401 as a console error.
 */
export function connect(server: MockServer): () => void {
  const realFetch = window.fetch

  window.fetch = async (input, init) => {
    const request = new Request(input, init)
    const { origin, pathname } = new URL(request.url)
    if (origin !== location.origin || !pathname.startsWith('/api/')) return realFetch(request)
    await between(80, 120)
    const response = await server.fetch(request)
    // A refresh outlasts the slowest refusal, so that the queue behind it shows.
    await (origin + pathname === server.urls.refresh ? between(450, 500) : between(60, 280))
    return response
  }

  /** The refresh worker sends its calls here: see `worker-network.js`. */
  async function serveWorker({ data: { url, init }, ports: [port] }: MessageEvent): Promise<void> {
    await between(80, 120)
    const response = await server.fetch(url, init).catch(() => undefined)
    port?.postMessage(
      response && { status: response.status, headers: [...response.headers], body: await response.text() },
    )
  }
  if ('serviceWorker' in navigator) navigator.serviceWorker.onmessage = serveWorker

  return () => {
    window.fetch = realFetch
  }
}
