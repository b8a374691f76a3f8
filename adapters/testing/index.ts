export { createMockServer } from './server'
export type { MockServerOptions, MockUser } from './types/options'
export type { MockFailure, MockRequest, MockRoute, MockServer } from './types/server'
