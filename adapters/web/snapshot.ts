type Form = Pick<FormData, 'append' | 'forEach'>

/** Unlike `instanceof`, this works across realms, and where the host lacks the class. */
export const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1)

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (kindOf(value) !== 'Object') return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return !prototype || !Object.getPrototypeOf(prototype)
}

function copyForm(form: Form): Form {
  const copy = new (form.constructor as new () => Form)()
  form.forEach((value, name) => copy.append(name, value))
  return copy
}

function copyView(view: ArrayBufferView): ArrayBufferView {
  const { buffer, byteOffset, byteLength } = view
  if (kindOf(view) === 'DataView') return new DataView(buffer.slice(byteOffset, byteOffset + byteLength))
  // This serves every typed array. A Buffer's own `slice` would share its bytes.
  return Uint8Array.prototype.slice.call(view)
}

/** Copies a built-in value that can be changed. Any other comes back as it is. */
export function copyBuiltIn(value: unknown): unknown {
  if (ArrayBuffer.isView(value)) return copyView(value)
  const kind = kindOf(value)
  if (kind === 'ArrayBuffer') return (value as ArrayBuffer).slice(0)
  if (kind === 'Date') return new Date(value as Date)
  const isForm = (kind === 'FormData' || kind === 'URLSearchParams') && 'forEach' in (value as object)
  return isForm ? copyForm(value as Form) : value
}

/** Copies a body. A transport reads one at once, so callers reuse it while a request here may still wait or be replayed. */
export function snapshot<Value>(value: Value): Value {
  if (typeof value !== 'object') return value
  if (Array.isArray(value)) return value.map(snapshot) as Value
  if (!isPlainObject(value)) return copyBuiltIn(value) as Value
  const copy: Record<string, unknown> = { ...value }
  for (const name of Object.keys(copy)) copy[name] = snapshot(copy[name])
  return copy as Value
}
