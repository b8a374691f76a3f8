import { viaFetch } from './fetch-transport.js'

/** Stands in for the contract suite's list of transports, where a run must be short. */
export const transports = [viaFetch]
