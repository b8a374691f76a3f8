import { join } from 'node:path'
import { build } from 'esbuild'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { sourceAliases } from '../../scripts/entry-points.js'
import { collectErrors, launchChromium } from './chromium.js'
import { blockOf } from './manual-blocks.js'
import { serveMock } from './serve-mock.js'

/**
 * Resolves the package to its source, and `manual:page#heading` to that block of the manual.
 * Every relative import in a block reads `window.appFiles`, which the test app sets before it loads the block:
 *
 *     window.appFiles = { session } // for the block's `import { session } from './auth'`
 *     await import('manual:signing-in.md#Idle users')
 */
const sources = {
  name: 'sources',
  setup(bundler) {
    bundler.onResolve({ filter: /^tokenlatch/ }, ({ path }) => ({
      path: sourceAliases.find(({ find }) => find.test(path)).replacement,
    }))
    bundler.onResolve({ filter: /^manual:/ }, ({ path }) => ({
      path: path.slice('manual:'.length),
      namespace: 'manual',
    }))
    bundler.onLoad({ filter: /./, namespace: 'manual' }, ({ path }) => ({
      contents: blockOf(...path.split('#')),
      loader: 'tsx',
      resolveDir: import.meta.dirname,
    }))
    // One module for each block, so that each sees `appFiles` as it is when that block loads.
    bundler.onResolve({ filter: /^\./, namespace: 'manual' }, ({ importer }) => ({
      path: importer,
      namespace: 'app-files',
    }))
    bundler.onLoad({ filter: /./, namespace: 'app-files' }, ({ path }) => ({
      contents: `module.exports = window.appFiles
        if (!module.exports) throw new Error(${JSON.stringify(`Set window.appFiles before you load ${path}.`)})`,
    }))
  },
}

/** The script of an app under test/. */
export async function bundleApp(entry) {
  const define = {
    __VUE_OPTIONS_API__: 'true',
    __VUE_PROD_DEVTOOLS__: 'false',
    __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
  }
  const options = { bundle: true, format: 'esm', jsx: 'automatic', write: false, define, plugins: [sources] }
  return (await build({ entryPoints: [join(import.meta.dirname, '..', entry)], ...options })).outputFiles[0].text
}

/** Bundles an app under test/ and starts Chromium for a suite. Gives `serve(body)`, which fails its test on any page error. */
export function useBrowserApp(entry, { dialect = 'dualToken' } = {}) {
  let browser, script
  beforeAll(async () => {
    script = await bundleApp(entry)
    browser = await launchChromium()
  })
  afterAll(() => browser?.close())

  return async function serve(body = '') {
    const html = `<!doctype html><meta charset="utf-8"><div id="app"></div>${body}<script type="module" src="/app.js"></script>`
    const fallback = (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(html)
    const { mock, origin, close } = await serveMock({ dialect }, { files: { '/app.js': script }, fallback })
    const context = await browser.newContext({ baseURL: origin })
    context.setDefaultTimeout(20_000)
    const errors = collectErrors(context)
    onTestFinished(async () => {
      await context.close()
      await close()
      expect(errors).toEqual([])
    })
    async function open(url) {
      const page = await context.newPage()
      let loads = 0
      page.on('load', () => loads++)
      await page.goto(url)
      return { page, loads: () => loads, shows: (name) => page.getByRole('heading', { name, exact: true }).waitFor() }
    }
    return { mock, origin, errors, open }
  }
}
