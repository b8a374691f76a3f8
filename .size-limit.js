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
  set('fetch, dualToken', '34300 B', { ...web, fetch: 'createFetch', backends: 'dualToken' }),
  set('axios, dualToken', '36900 B', { ...web, axios: 'attachAxios', backends: 'dualToken' }),
  set('axios, defineBackend', '41600 B', { ...web, axios: 'attachAxios', backends: 'defineBackend' }),
  set('axios, saToken', '37700 B', { ...web, axios: 'attachAxios', backends: 'saToken' }),
  set('uni, dualToken', '35000 B', { index: 'createSession', uni: 'uniApp, createUniClient', backends: 'dualToken' }),
  set('fetch, oidc', '45000 B', { browser: 'browser', fetch: 'createFetch', oidc: 'createOidcSession' }),
  set('fetch, oidc, dpop', '47500 B', { browser: 'browser', fetch: 'createFetch', oidc: 'createOidcSession, dpop' }),
  set('cookieStorage, indexedDbStorage', '2000 B', { browser: 'cookieStorage, indexedDbStorage' }),
  set('encrypted', '9700 B', { encrypted: 'encryptedStorage' }),
  set('access', '2320 B', { access: 'can, matchesPath, createRouteRules' }),
  set('vue', '5350 B', { vue: 'createAuth, useAuth, guardRoutes' }),
  set('react', '2200 B', { react: 'AuthProvider, useAuth, Can, RequireAuth' }),
]
