import { ANY_ENTRY, type Path, positionOf } from '../values/path.ts'
import { fieldOf, isFields, isMap, type Value } from '../values/value.ts'

/** `undefined` stands for a missing field. */
export type Test = (value: Value | undefined) => boolean

/**
 * Whether the test holds for any value that the path leads to. As in MongoDB, a path that meets an array goes on in
 * each object in it, and a number in the path also picks the item at that position. `$[]` goes on in each entry
 * of a map or an array.
 */
export function someAt(value: Value | undefined, path: Path, test: Test, depth = 0): boolean {
  if (depth === path.length) return test(value)
  const name = path[depth] as string
  if (name === ANY_ENTRY) {
    const entries = isMap(value) ? Object.values(value) : value
    return Array.isArray(entries) ? entries.some((entry) => someAt(entry, path, test, depth + 1)) : test(undefined)
  }
  if (isFields(value)) return someAt(fieldOf(value, name), path, test, depth + 1)
  if (!Array.isArray(value)) return test(undefined)
  const position = positionOf(name)
  if (position !== undefined && someAt(value[position], path, test, depth + 1)) return true
  return value.some(
    (item) =>
      isFields(item) && (position === undefined || Object.hasOwn(item, name)) && someAt(item, path, test, depth),
  )
}

/** What a document is sorted, indexed and related by: each value at the path, with arrays opened. Never empty. */
export function valuesAt(document: Value, path: Path): (Value | undefined)[] {
  const values: (Value | undefined)[] = []
  someAt(document, path, (value) => {
    if (!Array.isArray(value)) values.push(value)
    else for (const item of value) values.push(item)
    return false
  })
  return values.length > 0 ? values : [undefined]
}
