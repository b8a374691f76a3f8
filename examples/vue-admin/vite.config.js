import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vite'
import { createApi } from './server/api.js'

function serveApi({ middlewares }) {
  middlewares.use('/prod-api', createApi())
}

export default defineConfig({
  plugins: [vue(), { name: 'api', configureServer: serveApi, configurePreviewServer: serveApi }],
})
