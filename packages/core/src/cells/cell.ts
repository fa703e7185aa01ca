import { firstWhere } from '../support/search.ts'
import { comparePaths, isWithin, type Path } from '../values/path.ts'
import { isMergeKey, STORED_KEY_MARK } from '../values/stored-keys.ts'
import { isMap, type Value } from '../values/value.ts'
import { compareValueBytes } from '../values/value-encoding.ts'
import { compareStamps, compareWriters, type Stamp } from './stamp.ts'

/** The numbers are part of the stored format, and order the cells of one path. */
export const Kind = {
  /** A field's value. `{}` is a marker: it says that the field is an object, whose own fields are other cells. */
  register: 0,
  /** All that one writer ever added to a counter. */
  total: 1,
  /** The part of one writer's total that a removal or a replacement saw. */
  base: 2,
  /** At the empty path, one for each writer. A document lives while any touch does. */
  touch: 3,
  /** At the empty path, one for each writer: when it last deleted the document, which tombstones cannot tell. */
  deletion: 4,
  /** A Yjs update, one for each schema version. It has no stamp of its own, and is merged instead of replaced. */
  text: 5,
} as const

export type Kind = (typeof Kind)[keyof typeof Kind]

/** Never changed once made. Its key is its path and its kind, and for some kinds its stamp's writer or its version. */
export interface Cell {
  readonly path: Path
  readonly kind: Kind
  readonly stamp: Stamp
  /** The schema version of the app that wrote it. */
  readonly version: number
  readonly removed: boolean
  /** Set on a copy that a newer app wrote only so that older apps can read its edit. */
  readonly mirror: boolean
  readonly value: Value
}

/** All that is known of one document, or any part of that: a delta. */
export interface DocumentState {
  /** Raised by each purge. Cells of a lower generation are dropped. */
  readonly generation: number
  /** In the order of `compareCells`, with none that another makes needless. */
  readonly cells: readonly Cell[]
}

export const ROOT: Path = []
export const EMPTY_STATE: DocumentState = { generation: 0, cells: [] }

export function makeCell(path: Path, kind: Kind, stamp: Stamp, version: number, value: Value): Cell {
  return { path, kind, stamp, version, removed: false, mirror: false, value }
}

/** A tombstone keeps the stamp of the cell it removes, so a write that the remover never saw outranks it. */
export function tombstone(seen: Cell, version: number): Cell {
  return { ...seen, version, removed: true, mirror: false, value: null }
}

export function isMarker(cell: Cell): boolean {
  return cell.kind === Kind.register && isMap(cell.value)
}

export function compareKeys(a: Cell, b: Cell): number {
  const order = comparePaths(a.path, b.path) || a.kind - b.kind
  if (order !== 0 || a.kind === Kind.register) return order
  return a.kind === Kind.text ? a.version - b.version : compareWriters(a.stamp.writer, b.stamp.writer)
}

/** Orders cells of one key. The highest is the one that is read. */
export function compareRanks(a: Cell, b: Cell): number {
  if (a.kind === Kind.text) return 0
  return (
    compareStamps(a.stamp, b.stamp) ||
    Number(a.removed) - Number(b.removed) ||
    compareValueBytes(a.value, b.value) ||
    Number(b.mirror) - Number(a.mirror)
  )
}

/** By key, with each key's winner first. */
export function compareCells(a: Cell, b: Cell): number {
  return compareKeys(a, b) || compareRanks(b, a) || b.version - a.version
}

/** The highest cell of each key. */
export function winners(cells: readonly Cell[]): Cell[] {
  return cells.filter((cell, at) => at === 0 || !sameKey(cells[at - 1] as Cell, cell))
}

/** Neighbours nearly always differ in their last name, and telling that is quicker than ordering them. */
export function sameKey(a: Cell, b: Cell): boolean {
  const last = a.path.length - 1
  return (last < 0 || a.path[last] === b.path[last]) && compareKeys(a, b) === 0
}

/** The cells at exactly this path. */
export function cellsAt(cells: readonly Cell[], path: Path): Cell[] {
  return runFrom(cells, path, (cell) => comparePaths(cell.path, path) === 0)
}

/** The cells at this path and beneath it. */
export function cellsWithin(cells: readonly Cell[], path: Path): Cell[] {
  return runFrom(cells, path, (cell) => isWithin(cell.path, path))
}

/** The cells that lists, `$max` and `$min` keep beneath this field. */
export function mergeCellsOf(cells: readonly Cell[], path: Path): Cell[] {
  const belongs = (cell: Cell): boolean => isMergeKey(cell.path[path.length]) && isWithin(cell.path, path)
  return runFrom(cells, [...path, STORED_KEY_MARK], belongs)
}

function runFrom(cells: readonly Cell[], path: Path, belongs: (cell: Cell) => boolean): Cell[] {
  const start = firstWhere(cells, (cell) => comparePaths(cell.path, path) >= 0)
  let end = start
  while (end < cells.length && belongs(cells[end] as Cell)) end++
  return cells.slice(start, end)
}
