import * as core from 'tokenlatch'
import * as backends from 'tokenlatch/backends'
import { browser } from 'tokenlatch/browser'
import { createFetch } from 'tokenlatch/fetch'

export const web = { lib: { ...core, ...backends }, platform: browser() }

function parse(text) {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

export const viaFetch = {
  name: 'fetch',
  open: () => ({
    ...web,
    isAbort: (error) => error.name === 'AbortError',
    connect: (session) => async (url, init) => {
      const response = await createFetch(session)(url, init)
      return { status: response.status, body: parse(await response.text()) }
    },
  }),
}
