import { viaFetch } from '../contract/via-fetch.js'

export const transports = [viaFetch]
