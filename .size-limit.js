// Each limit is just over today's size, so that growth is noticed.
import { fileURLToPath } from 'node:url'

const checkout = fileURLToPath(new URL('.', import.meta.url))

/** Imports the package by its name, so that `exports` picks the build, as it does for Vite in production. */
function set(name, limit, imports, { gzip = true, target = 'esnext' } = {}) {
  const contents = Object.entries(imports)
    .map(([entry, names]) => `export { ${names} } from '${entry === 'index' ? 'tokenlatch' : `tokenlatch/${entry}`}'`)
    .join('\n')
  return {
    name,
    limit,
    ...(gzip ? { gzip } : { brotli: false }),
    // size-limit wants a file that exists, though the entry below takes its place.
    path: 'dist/index.js',
    ignore: ['axios', 'vue', 'react', 'react-router', '@tanstack/react-router'],
    modifyEsbuildConfig: ({ entryPoints, ...config }) => ({
      ...config,
      stdin: { contents, resolveDir: checkout },
      format: 'esm',
      platform: 'browser',
      conditions: ['module', 'production'],
      target,
      logOverride: { 'ignored-bare-import': 'silent' },
    }),
  }
}

const web = { index: 'createSession', browser: 'browser' }
const uni = { index: 'createSession', uni: 'uniApp, createUniClient', backends: 'dualToken' }

export default [
  set('fetch, dualToken', '40300 B', { ...web, fetch: 'createFetch', backends: 'dualToken' }),
  set('axios, dualToken', '42500 B', { ...web, axios: 'attachAxios', backends: 'dualToken' }),
  set('axios, defineBackend', '47700 B', { ...web, axios: 'attachAxios', backends: 'defineBackend' }),
  set('axios, saToken', '43300 B', { ...web, axios: 'attachAxios', backends: 'saToken' }),
  set('uni, dualToken', '42000 B', uni),
  // A mini-program's quota counts bytes that are not compressed, after uni-app's compiler has lowered the syntax.
  set('uni, dualToken, minified', '111000 B', uni, { gzip: false, target: 'es2017' }),
  set('mini, dualToken, miniLogin', '43400 B', {
    index: 'createSession',
    mini: 'miniProgram, createMiniClient, miniLogin',
    backends: 'dualToken',
  }),
  set('fetch, oidc', '55200 B', { browser: 'browser', fetch: 'createFetch', oidc: 'createOidcSession' }),
  set('fetch, oidc, dpop', '57500 B', { browser: 'browser', fetch: 'createFetch', oidc: 'createOidcSession, dpop' }),
  set('cookieStorage, indexedDbStorage', '2600 B', { browser: 'cookieStorage, indexedDbStorage' }),
  set('encrypted', '9800 B', { encrypted: 'encryptedStorage' }),
  set('profile', '4450 B', { profile: 'syncProfile' }),
  set('access', '2550 B', { access: 'can, matchesPath, createRouteRules' }),
  set('debug', '3050 B', { debug: 'logSession' }),
  set('vue', '5550 B', { vue: 'createAuth, useAuth, guardRoutes' }),
  set('react', '3950 B', { react: 'AuthProvider, useAuth, Can, RequireAuth, RequireGuest' }),
  set('react-router', '4550 B', { 'react-router': 'connectRouter, requireAuth' }),
  set('tanstack-router', '4950 B', { 'tanstack-router': 'connectRouter, requireAuth' }),
  set('query', '3550 B', { query: 'connectQueryClient' }),
]
