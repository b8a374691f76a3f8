// `npm run test:quick`: every test file but those in SLOW, with no browser, and with less of what is repeated.
import { fileURLToPath } from 'node:url'
import { configDefaults, defineConfig } from 'vitest/config'
import full from './vitest.config.js'

const SLOW = [
  // These need a browser.
  'test/{cookies,end-to-end,playground,tabs}/**',
  'test/**/*{browser,chromium}.test.*',
  // These run a compiler or a build.
  'test/**/{types,bundles}.test.*',
  // These repeat the axios suites for each older version.
  'test/axios/axios-0/0.*',
]

const standIn = (find, name) => ({ find, replacement: fileURLToPath(new URL(`test/support/${name}`, import.meta.url)) })

export default defineConfig({
  resolve: {
    alias: [
      ...full.resolve.alias,
      standIn(/^\.[./]*(support\/)?chromium\.js$/, 'no-chromium.js'),
      // The contract suite runs over fetch alone, with two presets.
      standIn(/^\.\/transports\.js$/, 'one-transport.js'),
      standIn(/^\.\.\/support\/presets\.js$/, 'two-presets.js'),
    ],
  },
  test: {
    ...full.test,
    exclude: [...configDefaults.exclude, ...SLOW],
    globalSetup: [],
    // Most of the time goes on starting each file, which threads do faster than processes.
    pool: 'threads',
    maxWorkers: '100%',
    env: {
      SIMULATION_RUNS: process.env.SIMULATION_RUNS ?? '200',
      PROPERTY_RUNS: process.env.PROPERTY_RUNS ?? '200',
    },
  },
})
