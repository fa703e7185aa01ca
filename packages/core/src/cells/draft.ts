import { FieldmeshError } from '../errors.ts'
import { MAX_DEPTH } from '../limits.ts'
import { updateTowards } from '../text/text-update.ts'
import { checkPlainArray, fieldError, tooDeep } from '../values/check-value.ts'
import { isList } from '../values/list.ts'
import { comparePaths, formatPath, type Path } from '../values/path.ts'
import { HISTORY_KEY, ITEMS_KEY, isItemKey, MOVES_KEY, SINCE_KEY } from '../values/stored-keys.ts'
import { equalValues, type Fields, fieldOf, inStoredOrder, isMap, isText, type Value } from '../values/value.ts'
import {
  type Cell,
  cellsAt,
  cellsWithin,
  isMarker,
  Kind,
  makeCell,
  mergeCellsOf,
  ROOT,
  tombstone,
  winners,
} from './cell.ts'
import { childPaths } from './child-paths.ts'
import { openTotals } from './counter.ts'
import { addExactly, type ExactSum } from './exact-sum.ts'
import { cellsOfExtreme, type Extreme, type Sense } from './extremes.ts'
import type { FieldRules } from './field-rules.ts'
import { newestTime } from './lifecycle.ts'
import { matchItems, newPositions, type Rearrangement } from './list-changes.ts'
import { hasRoomForList, isPartOfList, itemKeysOf, type ListItem, Lists, memberKeys, type StoredList } from './lists.ts'
import { normalise } from './merge.ts'
import { readValueAt } from './read-document.ts'
import { isRemnant, withoutPaths } from './remnants.ts'
import { compareStamps, justAfter, laterStamp, type Stamp, type Writer, ZERO_STAMP } from './stamp.ts'
import { isTextMarker, textUpdatesAt } from './text-cells.ts'

export interface Author {
  readonly writer: Writer
  readonly nowMs: number
}

/** A stamp above all that the author has seen of this document, however wrong its clock is. */
export function nextStamp(known: readonly Cell[], author: Author): Stamp {
  const time = Math.max(author.nowMs, newestTime(known) + 1)
  if (time > Number.MAX_SAFE_INTEGER) {
    throw new FieldmeshError('CORRUPT', 'It carries a time that no clock can give. Purge it, and insert it again.')
  }
  return { time, writer: author.writer }
}

/** Collects the cells of one write. The paths given to one draft must not lie within each other. */
export class Draft {
  readonly #seen: readonly Cell[]
  readonly #stamp: Stamp
  readonly #version: number
  readonly #rules: FieldRules
  readonly #lists: Lists
  readonly #cells: Cell[] = []
  /** Texts whose characters go, unless they are among those that this write makes texts again. */
  #clearedTexts: Map<string, Path> | undefined
  #markedTexts: Set<string> | undefined
  #markedLists: Set<StoredList> | undefined
  /** The lists that this write edits. Replacing an object around one does not clear it. */
  readonly #editedLists: Path[] = []

  /** The cells must have been through `withLists`. */
  constructor(seen: readonly Cell[], stamp: Stamp, version: number, rules: FieldRules = {}, lists = new Lists(seen)) {
    this.#seen = seen
    this.#stamp = stamp
    this.#version = version
    this.#rules = rules
    this.#lists = lists
  }

  /** Replaces every field, and touches the document. The cells of a new one come out in order. */
  create(fields: Fields): void {
    this.#clear(this.#seen.filter((cell) => cell.path.length > 0))
    this.#add(ROOT, Kind.register, {})
    this.touch()
    this.#writeFields(ROOT, fields, false)
  }

  /** `undefined` removes the field. */
  set(path: Path, value: Value | undefined): void {
    this.#markAncestors(path)
    this.replace(path, value)
  }

  /** As `set`, leaving the objects above the path alone. */
  replace(path: Path, value: Value | undefined): void {
    const listsBefore = this.#editedLists.length
    if (value !== undefined) this.#write(path, value, true)
    const seen = cellsWithin(this.#seen, path)
    this.#clear(
      this.#editedLists.length > listsBefore ? withoutPaths(seen, this.#editedLists.slice(listsBefore)) : seen,
    )
  }

  /** As `replace`, but it writes only the fields in which `wanted` differs from `current`. */
  change(path: Path, current: Value | undefined, wanted: Value | undefined): void {
    if (equalValues(current, wanted)) return
    if (!isMap(current) || !isMap(wanted)) {
      this.replace(path, wanted)
      return
    }
    for (const name of new Set([...Object.keys(current), ...Object.keys(wanted)]))
      this.change([...path, name], fieldOf(current, name), fieldOf(wanted, name))
  }

  /** As `set`, for the result of an operator on an array. In a list it writes only the items that come, go or move. */
  rearrange(path: Path, values: Value[], how: Rearrangement): void {
    const list = this.#lists.at(path)
    if (!list && !this.#rules.isList?.(path)) {
      this.set(path, values)
      return
    }
    this.#markAncestors(path)
    if (!list) this.#clear(cellsWithin(this.#seen, path))
    this.#writeList(path, values, list, list ? how : { ...how, formerIndexes: values.map(() => undefined) })
  }

  /** Makes the field a text if it is not one, and adds a Yjs update to it. */
  editText(path: Path, update: Uint8Array): void {
    this.set(path, undefined)
    this.#markText(path)
    this.#addText(path, update)
  }

  increment(path: Path, amount: number): void {
    this.#markAncestors(path)
    const { writer } = this.#stamp
    const own = cellsAt(this.#seen, path).find((cell) => cell.kind === Kind.total && cell.stamp.writer === writer)
    const total = addExactly((own?.value ?? []) as ExactSum, this.#stored(amount, path) as number)
    if (!total.every(Number.isFinite)) throw fieldError('INVALID_VALUE', path, 'would overflow its running total.')
    this.#add(path, Kind.total, total)
  }

  /** The value must lie beyond the one that the field has, so it replaces all that was seen of the field. */
  setExtreme(path: Path, { direction, value, ranks }: Extreme): void {
    if (path.length >= MAX_DEPTH) throw tooDeep(path)
    this.set(path, undefined)
    const plain = cellsAt(this.#seen, path).find(({ kind }) => kind === Kind.register)
    const stored = this.#stored(value, path)
    // A scale by a negative factor turns the order round.
    const isReversed = typeof value === 'number' && (this.#stored(1, path) as number) < 0
    const extreme = { direction: (isReversed ? -direction : direction) as Sense, value: stored, ranks }
    this.#cells.push(...cellsOfExtreme(path, extreme, plain, this.#stamp, this.#version))
  }

  /** Keeps the document alive against any delete that has not seen this write. */
  touch(): void {
    this.#add(ROOT, Kind.touch, null)
  }

  /** Removes the touches and keeps the fields, so that an unseen edit brings back the whole document. */
  delete(note: Value): void {
    // Initial data may yet arrive from a device that ships it, and must not undo this.
    const initial = makeCell(ROOT, Kind.touch, ZERO_STAMP, this.#version, null)
    for (const cell of [initial, ...winners(cellsAt(this.#seen, ROOT))]) {
      if (cell.kind === Kind.touch && !cell.removed) this.#cells.push(tombstone(cell, this.#version))
    }
    this.#add(ROOT, Kind.deletion, note)
  }

  finish(): Cell[] {
    for (const [name, path] of this.#clearedTexts ?? []) {
      if (!this.#markedTexts?.has(name)) this.#addText(path, updateTowards(textUpdatesAt(this.#seen, path), ''))
    }
    return normalise(this.#cells)
  }

  /** With `edits`, a string for a field that is a text edits that text, and an array for a list edits that list. */
  #write(path: Path, value: Value, edits: boolean): void {
    if (Array.isArray(value)) {
      this.#writeArray(path, value, edits)
    } else if (isText(value)) {
      this.#writeText(path, this.#stored(value.$text, path) as string)
    } else if (edits && typeof value === 'string' && isTextMarker(cellsAt(this.#seen, path)[0])) {
      this.#writeText(path, value)
    } else if (isMap(value)) {
      this.#add(path, Kind.register, this.#stored({}, path))
      this.#writeFields(path, value, edits)
    } else {
      // A new cell is read before it is stored as well as after, and must read the same.
      this.#add(path, Kind.register, inStoredOrder(this.#stored(value, path)))
    }
  }

  #writeFields(path: Path, fields: Fields, edits: boolean): void {
    for (const child of childPaths(path, fields))
      this.#write(child, fields[child[path.length] as string] as Value, edits)
  }

  #writeArray(path: Path, values: Value[], edits: boolean): void {
    const list = edits ? this.#lists.at(path) : undefined
    if (list) {
      const current = readValueAt(cellsWithin(this.#seen, path), path, this.#rules.shown) as Value[]
      const how = matchItems(current, values)
      this.#writeList(path, values, list, how)
      for (const [at, formerIndex] of how.formerIndexes.entries())
        if (formerIndex !== undefined)
          this.change([...path, (list.items[formerIndex] as ListItem).key], current[formerIndex], values[at])
    } else if (isList(values) || this.#rules.isList?.(path)) {
      // Initial data is numbered instead, since an older app may ship the same as a plain array, which converts to that.
      this.#writeList(path, values, undefined, {
        formerIndexes: values.map(() => undefined),
        isSet: this.#stamp.time > 0,
      })
    } else {
      checkPlainArray(values, path)
      this.#add(path, Kind.register, inStoredOrder(this.#stored(values, path)))
    }
  }

  /** Adds, removes and moves items. It leaves the values of those that stay as they are. */
  #writeList(path: Path, values: readonly Value[], list: StoredList | undefined, how: Rearrangement): void {
    if (!hasRoomForList(path)) throw tooDeep(path)
    const items = list?.items ?? []
    if (list) {
      this.#markList(path, list)
    } else {
      this.#add(path, Kind.register, this.#stored({}, path))
      this.#add([...path, ITEMS_KEY], Kind.register, true)
      this.#excludeEarlierArrays(path)
    }

    const kept = new Set(how.formerIndexes)
    for (const { key } of items.filter((_, at) => !kept.has(at))) {
      for (const place of [[ITEMS_KEY, key], [MOVES_KEY, key], [key]])
        this.#clear(cellsWithin(this.#seen, [...path, ...place]))
    }

    const numberedKey = itemKeysOf(this.#stamp)
    const memberKey = memberKeys((key) => cellsAt(this.#seen, [...path, ITEMS_KEY, key]).length > 0)
    let added = 0
    for (const [at, position] of newPositions(items, how, this.#stamp.writer).entries()) {
      if (!position) continue
      const [value, moved] = [values[at] as Value, items[how.formerIndexes[at] ?? -1]]
      const key = moved?.key ?? (how.isSet ? memberKey(value) : numberedKey(added++))
      this.#add([...path, moved ? MOVES_KEY : ITEMS_KEY, key], Kind.register, [...position])
      if (!moved) this.#write([...path, key], value, false)
    }
    if (list) this.#editedLists.push(path)
  }

  /**
   * The field may have held a plain array that has since been removed or replaced. Another device can still convert that
   * array, and its items must not then appear in the new list. If the field was last a list, its items have tombstones.
   */
  #excludeEarlierArrays(path: Path): void {
    const [own] = cellsAt(this.#seen, path)
    if (own?.kind !== Kind.register || own.stamp.time >= this.#stamp.time) return
    const [flag] = cellsAt(this.#seen, [...path, ITEMS_KEY])
    if (flag && compareStamps(flag.stamp, own.stamp) >= 0) return
    this.#cells.push(makeCell([...path, SINCE_KEY], Kind.register, justAfter(own.stamp), this.#version, true))
  }

  #stored(value: Value, path: Path): Value {
    return this.#rules.stored
      ? this.#rules.stored(value, path, Array.isArray(value) ? cellsAt(this.#seen, path)[0]?.value : undefined)
      : value
  }

  #writeText(path: Path, wanted: string): void {
    this.#markText(path)
    const updates = textUpdatesAt(this.#seen, path)
    const plain = cellsAt(this.#seen, path)[0]?.value
    // A string becomes a text in a step of its own, so that devices which each convert it share its characters.
    const converted = typeof plain === 'string' ? updateTowards(updates, plain) : undefined
    this.#addText(path, converted)
    this.#addText(path, updateTowards(converted ? [...updates, converted] : updates, wanted))
  }

  #markText(path: Path): void {
    this.#markedTexts ??= new Set()
    this.#markedTexts.add(formatPath(path))
    this.#add(path, Kind.register, { $text: '' })
  }

  #addText(path: Path, update: Uint8Array | undefined): void {
    if (update) this.#cells.push(makeCell(path, Kind.text, ZERO_STAMP, this.#version, update))
  }

  /** An object without a marker would vanish with its last field, or give way to a register that it had beaten. */
  #markAncestors(path: Path): void {
    for (let depth = 1; depth < path.length; depth++) {
      const outer = path.slice(0, depth)
      const list = isItemKey(path[depth]) ? this.#lists.at(outer) : undefined
      if (list) this.#markList(outer, list)
      else this.#markObject(outer)
      // A list or a `$max` that the object had beaten would show again once the object's later fields were removed.
      if (!isItemKey(path[depth])) this.#clear(mergeCellsOf(this.#seen, outer))
    }
  }

  /** Keeps the field a list whatever the write removes from it, by removing the other values that the list had beaten. */
  #markList(path: Path, list: StoredList): void {
    this.#markedLists ??= new Set()
    if (this.#markedLists.has(list)) return
    this.#markedLists.add(list)
    this.#markObject(path)
    // A list that was removed is one only through the items that outlived it. A marker alone would make it an object.
    if (list.wasRemoved) this.#add([...path, ITEMS_KEY], Kind.register, true)
    if (list.hasRival) this.#clear(cellsWithin(this.#seen, path).filter((cell) => !isPartOfList(cell, path.length)))
  }

  #markObject(path: Path): void {
    const own = cellsAt(this.#seen, path)
    // Only setting the whole object undoes its removal, so an edit inside a remnant leaves it one.
    if (own[0] && (isMarker(own[0]) || isRemnant(this.#seen, path))) return
    this.#clear(own)
    this.#add(path, Kind.register, {})
  }

  /** Removes what was seen, and only that: each tombstone and base takes the stamp of the cell that it answers. */
  #clear(seen: readonly Cell[]): void {
    for (const cell of winners(seen)) {
      // An insert replaces all of a deleted document but its history.
      if (cell.path[0] === HISTORY_KEY) continue
      if (cell.kind === Kind.register && !cell.removed) this.#cells.push(this.#tombstoneOf(cell))
      if (cell.kind !== Kind.text) continue
      this.#clearedTexts ??= new Map()
      this.#clearedTexts.set(formatPath(cell.path), cell.path)
    }
    let counted: Path | undefined
    for (const { kind, path } of seen) {
      if (kind !== Kind.total || (counted && comparePaths(counted, path) === 0)) continue
      counted = path
      for (const { total } of openTotals(cellsAt(seen, path))) {
        this.#cells.push(makeCell(path, Kind.base, total.stamp, this.#version, total.value))
      }
    }
  }

  /**
   * The removal of an item takes the stamp of the write, where any other keeps the stamp of what it removes. The reason is
   * that two devices can add the same item while apart. If one of them edits a field and then removes the item, that field's
   * tombstone outranks the other device's copy, and the item must not stay without it.
   */
  #tombstoneOf(cell: Cell): Cell {
    const removed = tombstone(cell, this.#version)
    return cell.path.at(-2) === ITEMS_KEY ? { ...removed, stamp: laterStamp(cell.stamp, this.#stamp) } : removed
  }

  #add(path: Path, kind: Kind, value: Value): void {
    this.#cells.push(makeCell(path, kind, this.#stamp, this.#version, value))
  }
}
