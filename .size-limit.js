// Each limit is just over today's size, so that growth is noticed.
const set = (name, limit, imports) => ({
  name,
  limit,
  gzip: true,
  modifyEsbuildConfig: (config) => ({ ...config, logOverride: { 'ignored-bare-import': 'silent' } }),
  ignore: ['axios', 'vue', 'react'],
  import: Object.fromEntries(Object.entries(imports).map(([entry, names]) => [`dist/${entry}.js`, `{ ${names} }`])),
})

const web = { index: 'createSession', browser: 'browser' }

export default [
  set('fetch, dualToken', '36300 B', { ...web, fetch: 'createFetch', backends: 'dualToken' }),
  set('axios, dualToken', '39000 B', { ...web, axios: 'attachAxios', backends: 'dualToken' }),
  set('axios, defineBackend', '43600 B', { ...web, axios: 'attachAxios', backends: 'defineBackend' }),
  set('axios, saToken', '39800 B', { ...web, axios: 'attachAxios', backends: 'saToken' }),
  set('uni, dualToken', '37000 B', { index: 'createSession', uni: 'uniApp, createUniClient', backends: 'dualToken' }),
  set('fetch, oidc', '46900 B', { browser: 'browser', fetch: 'createFetch', oidc: 'createOidcSession' }),
  set('fetch, oidc, dpop', '49400 B', { browser: 'browser', fetch: 'createFetch', oidc: 'createOidcSession, dpop' }),
  set('cookieStorage, indexedDbStorage', '2000 B', { browser: 'cookieStorage, indexedDbStorage' }),
  set('encrypted', '9700 B', { encrypted: 'encryptedStorage' }),
  set('access', '2320 B', { access: 'can, matchesPath, createRouteRules' }),
  set('debug', '3000 B', { debug: 'logSession' }),
  set('vue', '5350 B', { vue: 'createAuth, useAuth, guardRoutes' }),
  set('react', '2200 B', { react: 'AuthProvider, useAuth, Can, RequireAuth' }),
]
