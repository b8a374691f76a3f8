import * as vueRouter from 'vue-router-5'
import { start } from './vue-app.js'

start(vueRouter)
