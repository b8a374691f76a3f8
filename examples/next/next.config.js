import { API_URL } from './lib/api-url.js'

export default {
  // The browser reaches the API on the app's own origin.
  rewrites: async () => [{ source: '/api/:path*', destination: `${API_URL}/:path*` }],
}
