import { createPinia } from 'pinia'
import { createAuth, guardRoutes } from 'tokenlatch/vue'
import { createApp } from 'vue'
import { router } from './router.js'
import { session } from './api.js'
import App from './App.vue'
import { useMenu } from './menu.js'
import { useToast } from './toast.js'
import './style.css'

const app = createApp(App).use(createPinia()).use(createAuth(session))
// Vue also passes on the failures of async event handlers and hooks.
app.config.errorHandler = useToast().showError

guardRoutes(router, session, { loginPath: '/login', forbiddenPath: '/403', prepare: useMenu().load })
app.use(router).mount('#app')
