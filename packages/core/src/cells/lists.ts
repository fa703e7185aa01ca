import { hashOf } from '../encoding/byte-writer.ts'
import { fromLatin1, toBase64 } from '../encoding/bytes.ts'
import { MAX_DEPTH } from '../limits.ts'
import { isWithin, type Path } from '../values/path.ts'
import { ITEM_PREFIX, ITEMS_KEY, isItemKey, MOVES_KEY, SINCE_KEY } from '../values/stored-keys.ts'
import { isMap, type Value } from '../values/value.ts'
import { writeValue } from '../values/value-encoding.ts'
import { type Cell, cellsAt, cellsWithin, compareCells, isMarker, Kind, winners } from './cell.ts'
import { openTotals } from './counter.ts'
import { comparePositions, firstPosition, type Place, toPosition } from './positions.ts'
import { compareStamps, laterStamp, type Stamp, ZERO_STAMP } from './stamp.ts'

// A list is an object marker with registers beneath it, under the keys in `stored-keys.ts`. An item is in the list for as
// long as the register with its first position lives. Neither an edit nor a move writes that register, so neither can
// bring back an item that was removed.

export interface ListItem extends Place {
  /** The name under which its value is stored, beneath the list. */
  readonly key: string
}

export interface StoredList {
  /** In their order. */
  readonly items: readonly ListItem[]
  /** Of the latest write to it or inside it. */
  readonly stamp: Stamp
  /** Items from before this are replaced, as they are by a plain array with this stamp. */
  readonly since: Stamp
  /** It was removed, and is left with the items that other devices added meanwhile. */
  readonly wasRemoved: boolean
  /** The field also has an earlier value of another type, which would show if the list's later writes were removed. */
  readonly hasRival: boolean
}

/** The list at a path, or `undefined` if the field reads as anything else. The cells must have been through `withLists`. */
export function listAt(cells: readonly Cell[], path: Path): StoredList | undefined {
  const depth = path.length
  // A plain array that is still there has replaced every item.
  if (cellsWithin(cells, [...path, ITEMS_KEY]).length === 0 || isPlainArray(cellsAt(cells, path)[0])) return undefined
  const [firsts, moves] = [new Map<string, Cell>(), new Map<string, Cell>()]
  const items: ListItem[] = []
  let [marker, flag]: (Cell | undefined)[] = []
  let [since, stamp, rival] = [ZERO_STAMP, ZERO_STAMP, ZERO_STAMP]
  // The keys sort so that all of the order has been seen before the first item is.
  for (const cell of winners(cellsWithin(cells, path))) {
    const [name, key] = [cell.path[depth], cell.path[depth + 1]]
    if (name === SINCE_KEY) since = cell.stamp
    else if (cell.removed || cell.kind === Kind.base || cell.kind === Kind.text) continue
    else if (name === ITEMS_KEY && key === undefined) flag = cell
    else if (name === ITEMS_KEY || name === MOVES_KEY) (name === ITEMS_KEY ? firsts : moves).set(key ?? '', cell)
    else if (name === undefined && isMarker(cell)) marker = cell
    else if (name === undefined || !isItemKey(name)) {
      if (!isClosedTotal(cells, cell)) rival = laterStamp(rival, cell.stamp)
    } else {
      const first = firsts.get(name)
      if (!first || compareStamps(first.stamp, since) < 0) continue
      const move = moves.get(name)
      const placed = move && compareStamps(move.stamp, first.stamp) > 0 ? move : first
      stamp = laterStamp(stamp, laterStamp(cell.stamp, placed.stamp))
      if (key === undefined && cell.kind === Kind.register)
        items.push({ key: name, position: toPosition(placed.value), time: placed.stamp.time })
    }
  }
  // Release 0.1 sees only the marker, so that is all that it removes.
  if (flag ? !marker && cellsAt(cells, path)[0]?.removed !== false : items.length === 0) return undefined
  if (flag) stamp = laterStamp(stamp, laterStamp(flag.stamp, marker?.stamp ?? ZERO_STAMP))
  else if (marker) rival = laterStamp(rival, marker.stamp)
  if (compareStamps(rival, stamp) > 0) return undefined
  // The sort is stable, so items with equal positions stay in the order of their keys.
  items.sort((a, b) => comparePositions(a.position, b.position))
  return { items, stamp, since, wasRemoved: !flag, hasRival: rival.time > 0 }
}

/** Whether a cell at or beneath a list's path belongs to the list. `depth` is the length of that path. */
export function isPartOfList({ path, kind }: Cell, depth: number): boolean {
  const name = path[depth]
  if (name === undefined) return kind === Kind.register
  return name === ITEMS_KEY || name === MOVES_KEY || name === SINCE_KEY || isItemKey(name)
}

/** A counter's cells have no tombstones. One writer's total is removed by a base that has seen all of it. */
function isClosedTotal(cells: readonly Cell[], cell: Cell): boolean {
  return cell.kind === Kind.total && !openTotals(cellsAt(cells, cell.path)).some(({ total }) => total === cell)
}

function isPlainArray(cell: Cell | undefined): boolean {
  return cell?.kind === Kind.register && Array.isArray(cell.value)
}

/** Finds the lists among one document's cells, each only once. */
export class Lists {
  readonly #cells: readonly Cell[]
  #found: Map<string, StoredList | undefined> | undefined
  #indexes: Map<StoredList, Map<string, number>> | undefined

  constructor(cells: readonly Cell[]) {
    this.#cells = cells
  }

  at(path: Path): StoredList | undefined {
    const name = JSON.stringify(path)
    this.#found ??= new Map()
    if (!this.#found.has(name)) this.#found.set(name, listAt(this.#cells, path))
    return this.#found.get(name)
  }

  /** The position of the item with this key in the list at the path, or -1. */
  indexOf(path: Path, key: string): number {
    const list = this.at(path)
    if (!list) return -1
    this.#indexes ??= new Map()
    if (!this.#indexes.has(list)) this.#indexes.set(list, new Map(list.items.map((item, at) => [item.key, at])))
    return this.#indexes.get(list)?.get(key) ?? -1
  }

  /** The path with each item's position in place of its key. `undefined` if such an item is not in its list. */
  withPositions(path: Path): Path | undefined {
    const shown = path.map((name, depth) => (isItemKey(name) ? this.indexOf(path.slice(0, depth), name) : name))
    return shown.includes(-1) ? undefined : shown.map(String)
  }
}

/** A list keeps its order two levels beneath itself, and no cell may lie deeper than the limit. */
export function hasRoomForList(path: Path): boolean {
  return path.length + 2 <= MAX_DEPTH
}

/** Gives the keys of the items that one write adds to a list, by their number among those. */
export function itemKeysOf({ time, writer }: Stamp): (number: number) => string {
  const prefix = identityOf([time, writer])
  return (number) => prefix + number.toString(36)
}

/**
 * Gives the keys of items that are known by their values: those of `$addToSet`, and those that a list is made with. Devices
 * that add the same value while apart choose the same key, and so add it once.
 */
export function memberKeys(isTaken: (key: string) => boolean): (value: Value) => string {
  const nextAttempts = new Map<string, number>()
  return (value) => {
    const first = identityOf([value, 0])
    for (let attempt = nextAttempts.get(first) ?? 0; ; attempt++) {
      const key = attempt === 0 ? first : identityOf([value, attempt])
      if (isTaken(key)) continue
      nextAttempts.set(first, attempt + 1)
      return key
    }
  }
}

/** Sixty bits of a hash. */
function identityOf(facts: Value): string {
  return ITEM_PREFIX + toBase64(fromLatin1(hashOf((writer) => writeValue(writer, facts)))).slice(0, 10)
}

/**
 * The cells of the list that a plain array becomes. They have the array's stamp, and identities that are made from it.
 * So every device converts an array to the same cells, and one that does so late undoes no edit.
 */
export function cellsOfList(array: Cell, isList: (path: Path) => boolean): Cell[] {
  const cells: Cell[] = []
  const keyOf = itemKeysOf(array.stamp)
  const add = (path: Path, value: Value): void => void cells.push({ ...array, path, value })
  const addValue = (path: Path, value: Value): void => {
    if (Array.isArray(value) && hasRoomForList(path) && isList(path)) {
      addList(path, value)
    } else {
      add(path, isMap(value) ? {} : value)
      if (isMap(value)) for (const [name, inner] of Object.entries(value)) addValue([...path, name], inner)
    }
  }
  const addList = (path: Path, items: readonly Value[]): void => {
    add(path, {})
    add([...path, ITEMS_KEY], true)
    add([...path, SINCE_KEY], true)
    items.forEach((item, index) => {
      add([...path, ITEMS_KEY, keyOf(index)], [...firstPosition(array.stamp.writer, index)])
      addValue([...path, keyOf(index)], item)
    })
  }
  addValue(array.path, array.value)
  return cells
}

/**
 * Whether a plain array at this path is to be read as part of a list. It is if the device that wrote it had not seen that
 * the field was one. The array then replaces the items that are older than it, and joins the others.
 */
export function hasListBeneath(cells: readonly Cell[], { path, stamp }: Pick<Cell, 'path' | 'stamp'>): boolean {
  return winners(cellsWithin(cells, [...path, ITEMS_KEY])).some(
    (cell) => !cell.removed && (cell.path.length === path.length + 1 || compareStamps(cell.stamp, stamp) > 0),
  )
}

export interface Converted {
  /** The same array as was given, if nothing was converted. */
  readonly cells: readonly Cell[]
  /** Those of `cells` that conversions made. */
  readonly added: readonly Cell[]
}

/** Converts each plain array that has a list beneath it, or that `isDeclared` names. */
export function withLists(cells: readonly Cell[], isDeclared?: (path: Path) => boolean): Converted {
  const made: Cell[] = []
  for (let at = 0; at < cells.length; at++) {
    const array = cells[at] as Cell
    if (!isPlainArray(array)) continue
    const isAlone = !isWithin(cells[at + 1]?.path ?? [], array.path)
    if ((isAlone && !isDeclared?.(array.path)) || cellsAt(cells, array.path)[0] !== array) continue
    const isList = (path: Path): boolean => isDeclared?.(path) || hasListBeneath(cells, { path, stamp: array.stamp })
    if (hasRoomForList(array.path) && isList(array.path)) for (const cell of cellsOfList(array, isList)) made.push(cell)
  }
  if (made.length === 0) return { cells, added: made }
  // An object's marker outranks an array with the same stamp, so each array gives way to its list.
  const all = winners(cells.concat(made).sort(compareCells))
  const kept = new Set(all)
  return { cells: all, added: made.filter((cell) => kept.has(cell)) }
}
