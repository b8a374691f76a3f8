import { fieldsOf } from '../../src/base/values'

function isPlainData(value: unknown): boolean {
  if (Array.isArray(value)) return true
  return Object.prototype.toString.call(value) === '[object Object]' && !fieldsOf(value).toJSON
}

/** Copies plain data. uni reads its options at once, so callers reuse them while a request here may still be waiting. */
export function snapshot<Value>(value: Value): Value {
  if (!isPlainData(value)) return value
  const copy = fieldsOf(Array.isArray(value) ? [] : {})
  for (const [key, item] of Object.entries(value as object)) copy[key] = snapshot(item)
  return copy as Value
}
