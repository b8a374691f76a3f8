export { logSession, type LogOptions } from './log-session'
