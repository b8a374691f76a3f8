import * as vueRouter from 'vue-router'
import { start } from './vue-app.js'

start(vueRouter)
