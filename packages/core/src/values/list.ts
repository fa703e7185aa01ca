import { FieldmeshError } from '../errors.ts'
import type { Path } from './path.ts'
import { describe, isMap, type Value } from './value.ts'

/** No field of an app can have this name, so the marker cannot be mistaken for data. */
export const LIST_MARK = '\0list'

/** Made by `list()`. It is only ever written: the field reads as an array. */
export type List<Item = unknown> = { [LIST_MARK]: readonly Item[] }

/**
 * Makes an array whose items merge one by one. It reads as a plain array, and `$set` with an array then applies the
 * difference. A collection that has a definition can declare its `lists` instead.
 *
 * @example
 * await jobs.insert({ _id: 1, steps: list([{ name: 'drain', done: false }]) })
 */
export function list<Item = never>(items: readonly Item[] = []): List<Item> {
  if (Array.isArray(items)) return { [LIST_MARK]: items }
  throw new FieldmeshError('INVALID_VALUE', `list() takes an array, but got ${describe(items)}.`)
}

/** What a `list()` is once it has been checked. Only the making of cells needs to tell it from any other array. */
export class NewList extends Array<Value> {}

/** The paths of the `list()`s in a checked value that stands at `path`. */
export function newListsIn(value: Value, path: Path): Path[] {
  if (!isMap(value) && !Array.isArray(value)) return []
  const inner = Object.entries(value).flatMap(([name, one]) =>
    typeof one === 'object' ? newListsIn(one, [...path, name]) : [],
  )
  return value instanceof NewList ? [path, ...inner] : inner
}
