import { defaultParseSearch } from '@tanstack/react-router'

export interface Target {
  to: string
  search: Record<string, unknown>
  hash: string
}

/** A path as the options of a navigation. `href` will not do: older releases misread its base, and loop on it in a preload. */
export function targetOf(path: string, parseSearch = defaultParseSearch): Target {
  const [, to = '', query = '', hash = ''] = /([^?#]*)([^#]*)#?([^]*)/.exec(path) ?? []
  return { to, search: parseSearch(query), hash }
}
