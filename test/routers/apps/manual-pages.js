import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { makeSession } from './auth.js'

const { session } = makeSession({ publicPaths: ['/auth/login'] })
const api = axios.create({ baseURL: session.apiUrl })
attachAxios(session, api)
window.appFiles = { session, api }
export const pagesLoaded = import('manual:react.md#The pages').then((pages) => Object.assign(window.appFiles, pages))
