import type { Events } from './events'
import type { Config } from './options'
import type { Timers } from './timers'

/** What every part of a session is built with. */
export type Context = Config & Pick<Events, 'on' | 'emit'> & { timers: Timers }
