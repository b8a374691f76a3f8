export { connectRouter } from './connect-router'
export { requireAuth } from './require-auth'
