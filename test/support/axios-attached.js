import axios from 'axios'
import buildFullPath from 'axios-0.24/lib/core/buildFullPath.js'
import { attachAxios } from 'tokenlatch/axios'
import { loopbackApi } from './loopback-api.js'

/** The files in test/axios/axios-0 run the axios suites again, with an older axios in the place of this one. */
export const IS_AXIOS_0 = !axios.AxiosHeaders

/** The adapters that run in Node. XHR is tested in Chromium, in test/end-to-end and test/axios/axios-0. */
export const ADAPTERS = IS_AXIOS_0 ? ['http'] : ['http', 'fetch']

/** `axios.create`. axios 0.x knows no adapter by name, and has the http one as its default. */
export function createClient({ adapter, ...defaults } = {}) {
  const isDefault = adapter === undefined || (IS_AXIOS_0 && adapter === 'http')
  return axios.create({ proxy: false, ...defaults, ...(!isDefault && { adapter }) })
}

/** Where axios sends a config. Before 0.27, which brought AxiosError, `getUri` leaves `baseURL` out. */
export const uriOf = (config) =>
  axios.getUri(axios.AxiosError ? config : { ...config, url: buildFullPath(config.baseURL, config.url) })

/** A loopback API, and an axios instance for it that goes through its session. */
export async function attached(defaults, backend) {
  const api = await loopbackApi(backend)
  const client = createClient({ baseURL: api.url, ...defaults })
  return { api, client, detach: attachAxios(api.session, client) }
}

/** An adapter that sends nothing, and keeps the configs that it was given in `calls`. */
export function stubAdapter(data = 'stub') {
  const adapter = async (config) => (adapter.calls.push(config), { status: 200, data, headers: {}, config })
  return Object.assign(adapter, { calls: [] })
}
