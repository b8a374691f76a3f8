import { serveFile } from './files.js'
import { launch } from './launch.js'
import { startProxy } from './proxy.js'
import { createRemote } from './remote.js'

const START_HOST = 'start.test'

/** A browser and its network. Its first tab stays on a start page, from which it opens the others. */
export async function startBrowser(engine, { spareTabs = 0 } = {}) {
  const proxy = await startProxy()
  proxy.hosts.set(START_HOST, serveFile)
  const remotes = Array.from({ length: 1 + spareTabs }, () => createRemote(proxy))
  const [opener, ...spares] = remotes
  const urls = remotes.map((remote) => remote.address(`http://${START_HOST}/`))
  const running = launch(engine, { proxyPort: proxy.port, urls })

  async function close() {
    await running.close()
    await proxy.close()
  }

  try {
    await Promise.race([Promise.all(remotes.map((remote) => remote.nextPage())), running.exited])
  } catch (error) {
    await close()
    throw error
  }

  /** Gives the remote of a tab in which `url` has loaded. */
  async function openTab(url) {
    const spare = spares.shift()
    const remote = spare ?? createRemote(proxy)
    const loaded = remote.nextPage()
    if (spare) spare.send((url) => location.replace(url), remote.address(url))
    // With no opener the tab gets a process of its own, as one that the user opens does.
    else opener.send((url) => void window.open(url, '_blank', 'noopener'), remote.address(url))
    await Promise.race([loaded, running.exited])
    return remote
  }

  return { proxy, openTab, close }
}
