import axios from 'axios'
import { createSession } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'

const session = createSession({ platform: browser(), apiUrl: '/api' })
const client = axios.create()
export const detach: () => void = attachAxios(session, client)
export const dropIn: typeof fetch = createFetch(session)

client.get('/news', { authMode: 'optional' })
createFetch(session)('/api/news', { authMode: 'optional' })

// @ts-expect-error There is no such mode.
client.get('/news', { authMode: 'sometimes' })
// @ts-expect-error There is no such mode.
createFetch(session)('/api/news', { authMode: 'sometimes' })
