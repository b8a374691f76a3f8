// The places in a pasted reply that a field can be read from.

export interface Path {
  label: string
  /** What `fields` takes for it. */
  field: string | ((body: unknown) => unknown)
  /** The same as source code, which also tells one path from another. */
  code: string
}

const MAX_PATHS = 300
const MAX_ITEMS = 20
const MAX_DEPTH = 8

/** Text that does not start like JSON may be a bare token. */
export const parse = (text: string): unknown => (/^\s*["[{]/.test(text) ? JSON.parse(text) : text.trim())

const quote = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`

function namesIn(value: unknown, names: string[]): string[][] {
  if (typeof value !== 'object' || !value || names.length === MAX_DEPTH) return [names]
  const entries = Object.entries(Array.isArray(value) ? value.slice(0, MAX_ITEMS) : value)
  return [names, ...entries.flatMap(([name, item]) => namesIn(item, [...names, name]))]
}

/** A dotted path cannot name a key that is empty, or has a dot or a bracket in it. Such a key takes a function. */
function toPath(names: string[]): Path {
  if (names.every((name) => /^[^.[\]]+$/.test(name))) {
    const field = names.join('.')
    return { label: field || 'the whole body', field, code: quote(field) }
  }
  const label = names.map((name) => `[${quote(name)}]`).join('')
  const field = (body: unknown): unknown => names.reduce((value, name) => Reflect.get(value as object, name), body)
  return { label, field, code: `(body) => body${label}` }
}

/** In the reply's order. Where there are too many the deepest go, so that a large menu tree hides no token after it. */
export function pathsOf(text: string): Path[] {
  try {
    const all = namesIn(parse(text), [])
    const kept = new Set([...all].sort((one, other) => one.length - other.length).slice(0, MAX_PATHS))
    return all.filter((names) => kept.has(names)).map(toPath)
  } catch {
    return []
  }
}
