// Runs in Chromium. The bundler puts the version under test in the place of 'axios'.
import axios from 'axios'
import { createSession } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { dualToken } from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'

const session = createSession({ platform: browser(), apiUrl: '/api', backend: dualToken() })
const client = axios.create({ baseURL: '/api' })
// As in the admin templates, an interceptor of the app's comes first.
client.interceptors.request.use((config) => config)
attachAxios(session, client)

window.app = { axios, session, client }
