import axios from 'axios'
import { attachAxios } from 'tokenlatch/axios'
import { loopbackApi } from '../support/loopback-api.js'

/** The adapters that run in Node. XHR is tested in Chromium, in test/end-to-end. */
export const ADAPTERS = ['http', 'fetch']

/** A loopback API, and an axios instance for it that goes through its session. */
export async function attached(defaults, backend) {
  const api = await loopbackApi(backend)
  const client = axios.create({ baseURL: api.url, proxy: false, ...defaults })
  return { api, client, detach: attachAxios(api.session, client) }
}

/** An adapter that sends nothing, and keeps the configs that it was given in `calls`. */
export function stubAdapter(data = 'stub') {
  const adapter = async (config) => (adapter.calls.push(config), { status: 200, data, headers: {}, config })
  return Object.assign(adapter, { calls: [] })
}
