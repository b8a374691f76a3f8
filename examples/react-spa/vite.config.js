import { defineConfig } from 'vite'
import { createApi } from './mock-api.js'

function serveApi({ middlewares }) {
  middlewares.use('/api', createApi())
}

export default defineConfig({
  plugins: [{ name: 'api', configureServer: serveApi, configurePreviewServer: serveApi }],
})
