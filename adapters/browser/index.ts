export { browser } from './platform'
