import { FieldmeshError } from '../errors.ts'
import type { Path } from './path.ts'
import { describe, isMap, type Value } from './value.ts'

/** No field of an app can have this name, so the marker cannot be mistaken for data. Unlike a symbol, it survives cloning. */
export const LIST_MARK = '\0list'

/** Made by `list()`. It is an array with a marker, so it fits wherever a document's type has an array. */
export type List<Item = unknown> = Item[] & { [LIST_MARK]: true }

/**
 * Makes an array whose items merge one by one. It reads as a plain array, and `$set` with an array then applies the
 * difference. A collection that has a definition can declare its `lists` instead.
 *
 * @example
 * await jobs.insert({ _id: 1, steps: list([{ name: 'drain', done: false }]) })
 */
export function list<Item = never>(items: readonly Item[] = []): List<Item> {
  if (Array.isArray(items)) return Object.assign([] as Item[], items, { [LIST_MARK]: true as const })
  throw new FieldmeshError('INVALID_VALUE', `list() takes an array, but got ${describe(items)}.`)
}

export function isList(array: readonly unknown[]): boolean {
  return LIST_MARK in array
}

/** The paths of the `list()`s in a checked value that stands at `path`. */
export function newListsIn(value: Value, path: Path): Path[] {
  if (!isMap(value) && !Array.isArray(value)) return []
  const inner = Object.entries(value).flatMap(([name, one]) =>
    typeof one === 'object' ? newListsIn(one, [...path, name]) : [],
  )
  return Array.isArray(value) && isList(value) ? [path, ...inner] : inner
}
