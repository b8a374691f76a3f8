import { presets as all } from './presets.js'

/** These two reach all of the core. The other presets have tests of their own. */
export const presets = all.filter(({ name }) => name === 'dualToken' || name === 'oauth2')
