import { fieldsOf, isFunction } from '../../src/base/values'
import { copyBuiltIn, kindOf } from '../web/snapshot'

/** Stands in for an object that serialises itself, and may do so from state that no copy could reach. */
function withFixedJson(value: object): object {
  const json = JSON.stringify(value) as string | undefined
  const text = String(value)
  return Object.defineProperties(
    { ...value },
    { toJSON: { value: () => json && JSON.parse(json) }, toString: { value: () => text } },
  )
}

/** Copies a call's options. uni reads them at once, so callers reuse them while a request here may still be waiting. */
export function snapshot<Value>(value: Value): Value {
  const isList = Array.isArray(value)
  if (!isList && kindOf(value) !== 'Object') return copyBuiltIn(value) as Value
  if (isFunction(fieldsOf(value).toJSON)) return withFixedJson(value as object) as Value
  const copy = fieldsOf(isList ? [] : {})
  for (const [key, item] of Object.entries(value as object)) copy[key] = snapshot(item)
  return copy as Value
}
