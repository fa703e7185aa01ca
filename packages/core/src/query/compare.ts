import { type SORT_TAG, sortKey } from '../values/sort-key.ts'
import type { Value } from '../values/value.ts'

export type ValueType = keyof typeof SORT_TAG

export function typeOf(value: Value | undefined): ValueType {
  if (value === undefined) return 'missing'
  if (value === null) return 'null'
  if (typeof value !== 'object') return typeof value as ValueType
  if (Array.isArray(value)) return 'array'
  if (value instanceof Date) return 'date'
  return value instanceof Uint8Array ? 'bytes' : 'object'
}

/** Orders as sort keys do, without making them for the common types. `NaN` between types, which never compare. */
export function compareWithinType(a: Value | undefined, b: Value): number {
  if (typeof b === 'number') return typeof a === 'number' ? a - b : Number.NaN
  if (typeof b === 'string') return typeof a === 'string' ? compareCodePoints(a, b) : Number.NaN
  if (typeOf(a) !== typeOf(b)) return Number.NaN
  if (b instanceof Date) return (a as Date).getTime() - b.getTime()
  return compareBytes(sortKey(a), sortKey(b))
}

/** For strings that hold one byte in each character. */
export function compareBytes(a: string, b: string): number {
  if (a === b) return 0
  return a < b ? -1 : 1
}

function compareCodePoints(a: string, b: string): number {
  const shared = Math.min(a.length, b.length)
  for (let at = 0; at < shared; at++) {
    if (a.charCodeAt(at) !== b.charCodeAt(at)) return (a.codePointAt(at) as number) - (b.codePointAt(at) as number)
  }
  return a.length - b.length
}
