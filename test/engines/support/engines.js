// How each browser is found and started. All of its traffic, loopback included, goes to the proxy on `proxyPort`.
import { existsSync, readdirSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { firefoxPrefs } from './firefox-prefs.js'

const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync)

const findChromium = () => [process.env.CHROMIUM || onPath('chromium')].find((path) => path && existsSync(path))

const findMiniBrowser = () =>
  readdirSync('/usr/lib')
    .map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`)
    .find(existsSync)

const CHROMIUM_FEATURES_OFF = [
  'HttpsUpgrades,HttpsFirstBalancedModeAutoEnable,MediaRouter,OptimizationHints,NetworkTimeServiceQuerying',
  // Parts of the window that would each take a process.
  'WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,WebUIReloadButton,PreloadTopChromeWebUI',
].join()

const DISPLAY_PACKAGES = { xvfb: () => onPath('xvfb-run'), xauth: () => onPath('xauth') }

/** `packages` has a finder for each Debian package that the engine needs. URLs may follow the command from `prepare`. */
export const engines = {
  // Headed, so that hidden tabs are throttled as users' are.
  chromium: {
    packages: { chromium: findChromium, ...DISPLAY_PACKAGES },
    prepare: ({ profile, proxyPort }) => ({
      command: [
        'xvfb-run',
        '-a',
        findChromium(),
        ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
        `--user-data-dir=${profile}`,
        `--proxy-server=http://127.0.0.1:${proxyPort}`,
        '--proxy-bypass-list=<-loopback>',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
        '--no-first-run',
        '--password-store=basic',
        '--disable-popup-blocking',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-gpu',
        '--disable-quic',
        `--disable-features=${CHROMIUM_FEATURES_OFF}`,
      ],
    }),
  },

  firefox: {
    packages: { 'firefox-esr': () => onPath('firefox-esr') },
    prepare({ profile, proxyPort }) {
      writeFileSync(join(profile, 'user.js'), firefoxPrefs(proxyPort))
      return {
        command: ['firefox-esr', '--headless', '--no-remote', '--profile', profile],
        env: { MOZ_REMOTE_SETTINGS_DEVTOOLS: '1', MOZ_CRASHREPORTER_DISABLE: '1' },
      }
    },
  },

  webkit: {
    packages: {
      'webkit2gtk-driver': findMiniBrowser,
      'dbus-x11': () => onPath('dbus-run-session'),
      ...DISPLAY_PACKAGES,
    },
    prepare: ({ proxyPort }) => ({
      command: [
        'xvfb-run',
        '-a',
        'dbus-run-session',
        '--',
        findMiniBrowser(),
        `--proxy=http://127.0.0.1:${proxyPort}`,
        '--javascript-can-open-windows-automatically=true',
      ],
      env: { WEBKIT_DISABLE_COMPOSITING_MODE: '1', NO_AT_BRIDGE: '1', GIO_USE_VFS: 'local' },
    }),
  },
}

/** The engines that `ENGINES` names, or else all. Throws where one is unknown or not installed. */
export function chosenEngines() {
  const known = Object.keys(engines)
  const names = process.env.ENGINES?.match(/[^\s,]+/g) ?? known
  for (const name of names) {
    if (!known.includes(name)) throw new Error(`ENGINES names "${name}". The engines are ${known.join(', ')}.`)
    const { packages } = engines[name]
    const missing = Object.keys(packages).filter((debianName) => !packages[debianName]())
    if (missing.length) {
      throw new Error(`Cannot start ${name}. Run "apt-get install ${missing.join(' ')}", or leave it out of ENGINES.`)
    }
  }
  return [...new Set(names)]
}
