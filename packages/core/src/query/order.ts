import { fromLatin1, toLatin1 } from '../encoding/bytes.ts'
import type { Document } from '../values/document.ts'
import type { DocumentKey } from '../values/id.ts'
import type { Path } from '../values/path.ts'
import { sortKey } from '../values/sort-key.ts'
import { describe, isPlainObject } from '../values/value.ts'
import { invalidQuery, queryPath } from './query-error.ts'
import { valuesAt } from './values-at.ts'

export type Direction = 1 | -1

export interface SortField {
  readonly path: Path
  readonly direction: Direction
}

/** A total order of documents: by some fields, and then by id. */
export interface Order {
  readonly fields: readonly SortField[]
  readonly idDirection: Direction
  /** The whole order turned round, as for the page before a cursor. Arrays still count by the same item. */
  readonly backwards: boolean
}

/** Where a document stands in an order: the sort key of each field, and its own key. */
export interface Place {
  readonly values: readonly string[]
  readonly key: DocumentKey
}

export const BY_ID: Order = { fields: [], idDirection: 1, backwards: false }

/** Reads `{ a: 1, b: -1 }`, as a sort or an index gives it. Ids are unique, so nothing after `_id` counts. */
export function parseOrder(spec: unknown, what: string): Order {
  if (!isPlainObject(spec)) throw invalidQuery(`${what} is an object such as { a: 1, b: -1 }, not ${describe(spec)}.`)
  const fields = Object.entries(spec).map(([dotted, direction]): SortField => {
    if (direction === 1 || direction === -1) return { path: queryPath(dotted, true), direction }
    throw invalidQuery(`${what} gives "${dotted}" ${describe(direction)}. Use 1 for ascending, or -1 for descending.`)
  })
  const id = fields.findIndex(({ path }) => isIdPath(path))
  return { fields: id < 0 ? fields : fields.slice(0, id), idDirection: fields[id]?.direction ?? 1, backwards: false }
}

export function isIdPath(path: Path): boolean {
  return path.length === 1 && path[0] === '_id'
}

/** As in MongoDB, an array counts as its lowest item when ascending, and its highest when descending. */
export function placeOf({ fields }: Order, document: Document, key: DocumentKey): Place {
  const values = fields.map(({ path, direction }) =>
    valuesAt(document, path)
      .map(sortKey)
      .reduce((best, next) => (next < best === (direction === 1) ? next : best)),
  )
  return { values, key }
}

/** A string that compares as the place does in the order. */
export function rankOf({ fields, idDirection, backwards }: Order, { values, key }: Place): string {
  const turn = backwards ? -1 : 1
  let rank = ''
  for (const [at, { direction }] of fields.entries()) rank += directed(values[at] as string, direction * turn)
  return rank + directed(key, idDirection * turn)
}

/** Inverting every bit of a sort key reverses its order, since no key is the start of another. */
export function directed(key: string, direction: number): string {
  if (direction === 1) return key
  const bytes = fromLatin1(key)
  for (let at = 0; at < bytes.length; at++) bytes[at] = ~(bytes[at] as number)
  return toLatin1(bytes)
}
