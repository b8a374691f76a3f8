import { fileURLToPath } from 'node:url'

/** Each entry point's source file. The build, the tests and the playground all read this one list. */
export const entryPoints = {
  index: 'src/index.ts',
  backends: 'src/backends/index.ts',
  access: 'src/access/index.ts',
  axios: 'adapters/axios/index.ts',
  fetch: 'adapters/fetch/index.ts',
  browser: 'adapters/browser/index.ts',
  encrypted: 'adapters/encrypted/index.ts',
  oidc: 'adapters/oidc/index.ts',
  uni: 'adapters/uni/index.ts',
  mini: 'adapters/mini/index.ts',
  vue: 'adapters/vue/index.ts',
  react: 'adapters/react/index.ts',
  'react-router': 'adapters/react-router/index.ts',
  'tanstack-router': 'adapters/tanstack-router/index.ts',
  query: 'adapters/query/index.ts',
  profile: 'adapters/profile/index.ts',
  debug: 'adapters/debug/index.ts',
  testing: 'adapters/testing/index.ts',
}

/** Those that WeChat's "构建 npm" gets. It copies them all into an app, and each byte counts against its quota. */
export const MINIPROGRAM_ENTRY_POINTS = ['index', 'backends', 'access', 'mini', 'profile', 'debug']

/** js-cookie runs code on import. In a chunk of its own, it is dropped for those who do not import cookieStorage. */
export const ownChunks = { 'cookie-storage': 'adapters/browser/cookie-storage.ts' }

/** Vite aliases that resolve the package's own name to its source, so that nothing needs a build first. */
export const sourceAliases = Object.entries(entryPoints).map(([name, file]) => ({
  find: name === 'index' ? /^tokenlatch$/ : new RegExp(`^tokenlatch/${name}$`),
  replacement: fileURLToPath(new URL(`../${file}`, import.meta.url)),
}))
