import { type Cell, cellsWithin } from '../cells/cell.ts'
import { Lists, type StoredList, withLists } from '../cells/lists.ts'
import { comparePositions } from '../cells/positions.ts'
import { readValueAt } from '../cells/read-document.ts'
import type { Path } from '../values/path.ts'
import { equalValues, fieldOf, isMap, type Value } from '../values/value.ts'
import type { ValueChange } from './entry.ts'

/** The lists before the write, and after it. */
type BothLists = readonly [Lists, Lists]

/**
 * What reads differently in one top-level field. Objects and lists are compared down to their single values, so that a
 * reader of another version can rename and convert each by itself.
 */
export function differencesIn(name: string, before: readonly Cell[], after: readonly Cell[]): ValueChange[] {
  const path = [name]
  const is = withLists(cellsWithin(after, path)).cells
  const listsAfter = new Lists(is)
  // An array that the write made into a list is converted here too, so that the items which it kept are no change.
  const was = withLists(cellsWithin(before, path), (array) => listsAfter.at(array) !== undefined).cells
  return [...compare([new Lists(was), listsAfter], path, path, readValueAt(was, path), readValueAt(is, path))]
}

/** `key` names each list's item by its identity, and `path` names it by its position. */
function* compare(
  lists: BothLists,
  key: Path,
  path: Path,
  from: Value | undefined,
  to: Value | undefined,
): Generator<ValueChange> {
  if (equalValues(from, to)) return
  const was = Array.isArray(from) ? lists[0].at(key) : undefined
  const is = Array.isArray(to) ? lists[1].at(key) : undefined
  // An object or a list that comes or goes is told by what it holds. Only an empty one has to be told itself.
  const single = (value: Value | undefined, list: StoredList | undefined): Value | undefined =>
    (isMap(value) && Object.keys(value).length > 0) || list?.items.length ? undefined : value
  const isSameKind = (isMap(from) && isMap(to)) || (was && is)
  const own = { path, from: single(from, was), to: single(to, is) }
  if (!isSameKind && (own.from !== undefined || own.to !== undefined)) yield own

  const [old, current] = [isMap(from) ? from : {}, isMap(to) ? to : {}]
  for (const name of [...new Set([...Object.keys(old), ...Object.keys(current)])].sort())
    yield* compare(lists, [...key, name], [...path, name], fieldOf(old, name), fieldOf(current, name))

  const stayed = itemsInPlace(was, is)
  for (const [at, item] of was?.items.entries() ?? []) {
    if (!stayed.has(item.key))
      yield* compare(lists, [...key, item.key], [...path, String(at)], (from as Value[])[at], undefined)
  }
  for (const [at, item] of is?.items.entries() ?? []) {
    const formerIndex = stayed.get(item.key)
    const earlier = formerIndex === undefined ? undefined : (from as Value[])[formerIndex]
    yield* compare(lists, [...key, item.key], [...path, String(at)], earlier, (to as Value[])[at])
  }
}

/** The earlier index of each item that was neither added, removed nor moved. A move is told as a removal and an addition. */
function itemsInPlace(was: StoredList | undefined, is: StoredList | undefined): Map<string, number> {
  const positions = new Map(is?.items.map(({ key, position }) => [key, position]))
  const stayed = new Map<string, number>()
  for (const [at, { key, position }] of was?.items.entries() ?? []) {
    const now = positions.get(key)
    if (now && comparePositions(position, now) === 0) stayed.set(key, at)
  }
  return stayed
}
