import { bundle } from '../../support/bundle-source.js'

export const PAGE = '<!doctype html><link rel="icon" href="data:,"><body><script src="/app.js"></script>'

const script = async (path) => ({ type: 'text/javascript', text: await bundle(new URL(path, import.meta.url)) })

/** What every site serves, by path. */
export const files = {
  '/': { type: 'text/html', text: PAGE },
  '/app.js': await script('../page/app.js'),
}

export function serveFile({ url }, response) {
  const file = files[url.pathname]
  if (file) response.writeHead(200, { 'content-type': file.type }).end(file.text)
  else response.writeHead(404).end()
}
