export { dualToken } from './dual-token'
export { oauth2 } from './oauth2'
