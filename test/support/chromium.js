import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe']

function findChromium() {
  const { CHROMIUM, NEEDS_ONLY_NODE, PATH = '' } = process.env
  if (NEEDS_ONLY_NODE) throw new Error('`npm test` has no browser. Name this file *.chromium.test.js.')
  if (CHROMIUM && !existsSync(CHROMIUM)) throw new Error(`CHROMIUM is set to ${CHROMIUM}, which does not exist.`)
  const onPath = PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)))
  const found = CHROMIUM || onPath.find(existsSync)
  if (!found) throw new Error('No Chrome or Chromium was found. Put one on PATH, or set CHROMIUM to its executable.')
  return found
}

/** `*.test` names reach loopback as insecure origins. Every other host, name or address, fails to resolve. */
export const launchOptions = {
  executablePath: findChromium(),
  args: [
    '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
    '--no-proxy-server',
    '--disable-gpu',
    '--disable-quic',
    // Each window would render its address bar in a process of its own. This list replaces Playwright's, hence the rest.
    '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,' +
      'PreloadTopChromeWebUI,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,' +
      'HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,OptimizationHints,' +
      'NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch',
  ],
}

export const launchChromium = () => chromium.launch(launchOptions)

/** Chromium has been seen never to confirm that a context has closed, and Playwright waits for that without a limit. */
export const closeContext = (context) => Promise.race([context.close(), setTimeout(15_000, undefined, { ref: false })])

/** Gives a list that fills with what a context's pages throw, and with the errors and warnings that they log. */
export function collectErrors(context) {
  const errors = []
  context.on('weberror', (error) => errors.push(error.error().message))
  context.on('console', (message) => {
    if (['error', 'warning'].includes(message.type()) && !message.text().startsWith('Failed to load resource'))
      errors.push(message.text())
  })
  return errors
}
