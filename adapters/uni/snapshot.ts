import { fieldsOf } from '../../src/base/values'

/** Copies plain data. uni reads its options at once, so callers reuse them while a request here may still be waiting. */
export function snapshot<Value>(value: Value): Value {
  const isList = Array.isArray(value)
  if (!isList && ({}.toString.call(value) !== '[object Object]' || fieldsOf(value).toJSON)) return value
  const copy = fieldsOf(isList ? [] : {})
  for (const [key, item] of Object.entries(value as object)) copy[key] = snapshot(item)
  return copy as Value
}
