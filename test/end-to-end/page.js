// Runs in Chromium, on every page of the test site. `window.settings` comes from the test.
import axios from 'axios'
import { createSession } from 'tokenlatch'
import { attachAxios } from 'tokenlatch/axios'
import * as backends from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'

const { dialect, preset, options } = window.settings
const session = createSession({ platform: browser(), apiUrl: '/api', backend: backends[dialect](preset), ...options })
const client = axios.create({ baseURL: '/api' })
attachAxios(session, client)
const send = createFetch(session)
const trips = []
session.on('loginRequired', ({ url }) => trips.push(url))

/** Ten requests at once, over both transports. Gives their distinct statuses and error codes. */
async function burst(path = '/shop/orders') {
  const requests = Array.from({ length: 10 }, (_, index) => (index % 2 ? client.get(path) : send(`/api${path}`)))
  return [...new Set((await Promise.allSettled(requests)).map(({ value, reason }) => value?.status ?? reason.code))]
}

Object.assign(window, { app: { axios, browser, createFetch, createSession, session, client, send, trips, burst } })
