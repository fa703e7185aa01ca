import { firstWhere } from '../support/search.ts'
import { sortKey } from '../values/sort-key.ts'
import { equalValues, type Fields, fieldOf, isMap, type Value } from '../values/value.ts'
import type { ListItem } from './lists.ts'
import { comparePositions, type Position, positionsBetween } from './positions.ts'
import type { Writer } from './stamp.ts'

/** How a list's new items relate to those that it has. */
export interface Rearrangement {
  /** For each new item, the index that it has now, or `undefined` if it is added. */
  readonly formerIndexes: readonly (number | undefined)[]
  /** The new index of an item that must be the one to move. Of two neighbours that change places, either could. */
  readonly moved?: number
  /** The added items take their identities from their values. */
  readonly isSet?: boolean
}

const ID_FIELDS = ['_id', 'id', 'key']

/**
 * Works out which of the items that a list has are meant by those of an array that is written over it. Equal values are
 * the same item. Of the objects that are left, two are the same item, edited, if they have the same id, or if they
 * have none but share a string that no other item has, and at least half of their fields.
 */
export function matchItems(current: readonly Value[], wanted: readonly Value[]): Rearrangement {
  const formerIndexes: (number | undefined)[] = wanted.map(() => undefined)
  const [currentKeys, wantedKeys] = [current.map(sortKey), wanted.map(sortKey)]
  const unmatched = new Set(current.keys())
  const match = (at: number, formerIndex: number | undefined): void => {
    if (formerIndex !== undefined && formerIndexes[at] === undefined && unmatched.delete(formerIndex))
      formerIndexes[at] = formerIndex
  }
  // Both ends come first, so that among equal values those that have not moved are the ones that match.
  for (let at = 0; at < wanted.length && wantedKeys[at] === currentKeys[at]; at++) match(at, at)
  for (let back = 1; back <= wanted.length && wantedKeys.at(-back) === currentKeys.at(-back); back++)
    match(wanted.length - back, current.length - back)
  const equals = new Map<string | undefined, number[]>()
  for (const formerIndex of [...unmatched].reverse())
    if (!equals.get(currentKeys[formerIndex])?.push(formerIndex)) equals.set(currentKeys[formerIndex], [formerIndex])
  for (const [at, key] of wantedKeys.entries()) if (formerIndexes[at] === undefined) match(at, equals.get(key)?.pop())
  if (unmatched.size === 0 || !formerIndexes.includes(undefined)) return { formerIndexes }

  const currentByMark = indexesByMark(current)
  for (const [mark, at] of indexesByMark(wanted)) {
    const formerIndex = currentByMark.get(mark)
    if (
      at !== undefined &&
      formerIndex !== undefined &&
      isSameItem(current[formerIndex] as Fields, wanted[at] as Fields)
    )
      match(at, formerIndex)
  }
  return { formerIndexes }
}

/** The index of the only object that has each id or string field. It is `undefined` for one that several have. */
function indexesByMark(items: readonly Value[]): Map<string, number | undefined> {
  const indexes = new Map<string, number | undefined>()
  for (const [at, item] of items.entries()) {
    for (const [name, value] of isMap(item) ? Object.entries(item) : []) {
      if (!ID_FIELDS.includes(name) && (typeof value !== 'string' || value === '')) continue
      const mark = sortKey([name, value])
      indexes.set(mark, indexes.has(mark) ? undefined : at)
    }
  }
  return indexes
}

function isSameItem(a: Fields, b: Fields): boolean {
  const isShared = (name: string): boolean => equalValues(fieldOf(a, name), fieldOf(b, name))
  const id = ID_FIELDS.find((name) => Object.hasOwn(a, name) && Object.hasOwn(b, name))
  const names = Object.keys(a).filter((name) => Object.hasOwn(b, name))
  return id ? isShared(id) : names.filter(isShared).length * 2 >= names.length
}

/** The position that each item of the rearranged list must be given, or `undefined` for one that keeps its own. */
export function newPositions(
  items: readonly ListItem[],
  { formerIndexes, moved }: Rearrangement,
  writer: Writer,
): (Position | undefined)[] {
  const positions: (Position | undefined)[] = []
  let left: ListItem | undefined
  const fillUpTo = (end: number, right: ListItem | undefined): void => {
    if (end > positions.length)
      for (const position of positionsBetween(left, right, end - positions.length, writer)) positions.push(position)
  }
  for (const at of longestRise(
    formerIndexes.map((formerIndex, index) => (index === moved ? undefined : formerIndex)),
  )) {
    const item = items[formerIndexes[at] as number] as ListItem
    // Nothing fits between two items with equal positions, so the second of them moves too.
    if (at > positions.length && left && comparePositions(left.position, item.position) === 0) continue
    fillUpTo(at, item)
    positions.push(undefined)
    left = item
  }
  fillUpTo(formerIndexes.length, undefined)
  return positions
}

/** The indexes of a longest rising subsequence. Those items stay where they are, so that as few as possible move. */
function longestRise(numbers: readonly (number | undefined)[]): number[] {
  const ends: number[] = []
  const before: (number | undefined)[] = []
  for (const [at, number] of numbers.entries()) {
    if (number === undefined) continue
    const length = firstWhere(ends, (end) => (numbers[end] as number) > number)
    before[at] = ends[length - 1]
    ends[length] = at
  }
  const rise: number[] = []
  for (let at = ends.at(-1); at !== undefined; at = before[at]) rise.push(at)
  return rise.reverse()
}
