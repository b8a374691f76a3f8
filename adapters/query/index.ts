export { connectQueryClient } from './connect-query-client'
