import { buildRefreshWorker } from '../../../scripts/build-refresh-worker.js'
import { bundle } from '../../support/bundle-source.js'

export const PAGE = '<!doctype html><link rel="icon" href="data:,"><body><script src="/app.js"></script>'

const script = async (path) => ({ type: 'text/javascript', text: await bundle(new URL(path, import.meta.url)) })

const refreshWorker = await buildRefreshWorker()

/** Holds up each message for longer than a page waits, and then says that it has passed it on. */
const SLUGGISH = `addEventListener('message', ({ data }) => {
  if (data.kind !== 'call') return
  while (Date.now() < data.startBy + 600);
  setTimeout(() => new BroadcastChannel('sluggish').postMessage('awake'), 100)
});`

/** What every site serves, by path. */
export const files = {
  '/': { type: 'text/html', text: PAGE },
  '/app.js': await script('../page/app.js'),
  '/refresh-worker.js': { type: 'text/javascript', text: refreshWorker },
  '/sluggish-worker.js': { type: 'text/javascript', text: SLUGGISH + refreshWorker },
  '/silent-worker.js': { type: 'text/javascript', text: '' },
  '/dying-worker.js': {
    type: 'text/javascript',
    text: "onmessage = ({ ports }) => ports[0]?.postMessage({ kind: 'working' })",
  },
}

export function serveFile({ url }, response) {
  const file = files[url.pathname]
  if (file) response.writeHead(200, { 'content-type': file.type }).end(file.text)
  else response.writeHead(404).end()
}
