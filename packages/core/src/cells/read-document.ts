import { readText } from '../text/text-update.ts'
import type { Document } from '../values/document.ts'
import type { Id } from '../values/id.ts'
import { isWithin, type Path, sharedDepth } from '../values/path.ts'
import { FIRST_MIGRATION_KEY, HISTORY_KEY, isMergeKey } from '../values/stored-keys.ts'
import { copyValue, type Fields, isMap, isText, type Value } from '../values/value.ts'
import { type Cell, cellsAt, isMarker, Kind, ROOT } from './cell.ts'
import { openTotals, readCounter } from './counter.ts'
import { extremesAt, winningWrite } from './extremes.ts'
import { versionOf } from './lifecycle.ts'
import { listAt, withLists } from './lists.ts'
import { compareStamps, laterStamp, type Stamp, ZERO_STAMP } from './stamp.ts'
import { textUpdatesAt } from './text-cells.ts'

/**
 * Turns a value as it is stored into what the app sees. It is called for every field and item, the innermost first, and
 * may change the value in place. The field is named by the first `depth` names of `path`.
 */
export type Convert = (value: Value, path: Path, depth: number, kind?: 'list' | 'counter') => Value

/** The document that these cells spell, whether it is live or deleted. It shares nothing with the cells. */
export function readDocument(
  id: Id,
  cells: readonly Cell[],
  version: number = versionOf(cells),
  convert?: Convert,
): Document {
  const document: Document = version > 0 ? { _id: copyValue(id), schema_version: version } : { _id: copyValue(id) }
  const walk = walkOver(cells, convert)
  while (cells[walk.at]?.path.length === 0) walk.at++
  readChildren(walk, ROOT, 0, document)
  return document
}

/** The value at a path, from the cells at it and beneath it. */
export function readValueAt(cells: readonly Cell[], path: Path, convert?: Convert): Value | undefined {
  return readField(walkOver(cells, convert), path, path.length)
}

/** One pass over sorted cells. `stamp` is a second result: the latest stamp in what was just read. */
interface Walk {
  readonly cells: readonly Cell[]
  readonly convert: Convert | undefined
  at: number
  stamp: Stamp
  /** Whether the field whose own cells were read last has increments. */
  isCounter: boolean
}

function walkOver(cells: readonly Cell[], convert: Convert | undefined): Walk {
  return { cells, convert, at: 0, stamp: ZERO_STAMP, isCounter: false }
}

/** Reads the fields of the object named by the first `depth` names of `path`. `undefined` if it has none. */
function readChildren(walk: Walk, path: Path, depth: number, into?: Fields): Fields | undefined {
  let fields = into
  let latest = ZERO_STAMP
  for (let cell = walk.cells[walk.at]; cell && sharedDepth(cell.path, path) >= depth; cell = walk.cells[walk.at]) {
    if (depth === 0 && cell.path[0] === HISTORY_KEY) {
      walk.at++
      continue
    }
    const value = isLoneScalar(walk, depth) ? takeValue(walk) : readField(walk, cell.path, depth + 1)
    if (value === undefined) continue
    fields ??= {}
    fields[cell.path[depth] as string] = value
    latest = laterStamp(latest, walk.stamp)
  }
  walk.stamp = latest
  return fields
}

/** Whether the next cell is all there is of its field, as most are. */
function isLoneScalar({ cells, at }: Walk, depth: number): boolean {
  const { path, kind, removed, value } = cells[at] as Cell
  if (kind !== Kind.register || removed || path.length !== depth + 1) return false
  if (typeof value === 'object' && value !== null) return false
  return at + 1 === cells.length || (cells[at + 1] as Cell).path[depth] !== path[depth]
}

function takeValue(walk: Walk): Value {
  const { path, stamp, value } = walk.cells[walk.at++] as Cell
  walk.stamp = stamp
  return walk.convert ? walk.convert(value, path, path.length) : value
}

function readField(walk: Walk, path: Path, depth: number): Value | undefined {
  const start = walk.at
  const own = readOwnCells(walk, path, depth)
  const next = walk.cells[walk.at]?.path
  const mayMerge = next !== undefined && next.length > depth && (next[depth] as string) < FIRST_MIGRATION_KEY
  if (mayMerge && sharedDepth(next, path) >= depth) return readMergingField(walk, start, path.slice(0, depth))
  return readObjectOr(own, walk, path, depth)
}

/** The field's own value has just been read. If there are cells beneath it too, the latest write decides between them. */
function readObjectOr(own: Value | undefined, walk: Walk, path: Path, depth: number): Value | undefined {
  const ownStamp = walk.stamp
  const kind = walk.isCounter ? 'counter' : undefined
  const children = readChildren(walk, path, depth)
  const objectWins = children && (own === undefined || isMap(own) || compareStamps(walk.stamp, ownStamp) >= 0)
  if (own !== undefined) walk.stamp = laterStamp(walk.stamp, ownStamp)
  const value = objectWins ? children : own
  return walk.convert && value !== undefined ? walk.convert(value, path, depth, kind) : value
}

/** Reads a field that may be a list, or have been written by `$max` or `$min`. Its cells begin at `start`. */
function readMergingField(walk: Walk, start: number, path: Path): Value | undefined {
  const depth = path.length
  while (walk.at < walk.cells.length && isWithin((walk.cells[walk.at] as Cell).path, path)) walk.at++
  const stored = walk.cells.slice(start, walk.at)
  const cells = Array.isArray(stored[0]?.value) ? withLists(stored).cells : stored
  const list = listAt(cells, path)
  if (list) {
    const values = readItemValues(cells, depth, walk.convert, new Set(list.items.map(({ key }) => key)))
    const items = list.items.map(({ key }) => values.get(key) as Value)
    walk.stamp = list.stamp
    return walk.convert ? walk.convert(items, path, depth, 'list') : items
  }
  const ordinary = cells.filter((cell) => !isMergeKey(cell.path[depth]))
  const extremes = extremesAt(cells, path)
  const plain = ordinary[0] as Cell
  if (extremes[0]) ordinary[0] = { ...plain, value: winningWrite(plain, extremes).value, stamp: extremes[0].stamp }
  const inner = walkOver(ordinary, walk.convert)
  const value = readObjectOr(readOwnCells(inner, path, depth), inner, path, depth)
  walk.stamp = inner.stamp
  return value
}

/** `depth` is that of the list, and `keys` are those of the items that are in it. */
function readItemValues(
  cells: readonly Cell[],
  depth: number,
  convert: Convert | undefined,
  keys: ReadonlySet<string>,
): Map<string, Value> {
  const values = new Map<string, Value>()
  const walk = walkOver(cells, convert)
  for (let own = cells[0]; own; own = cells[walk.at]) {
    const key = own.path[depth] as string
    if (!keys.has(key)) {
      walk.at++
      continue
    }
    const value = readField(walk, own.path, depth + 1) as Value
    // An item that was replaced by a plain value stays so. An edit inside the object that it was would show half an item.
    values.set(
      key,
      isMap(value) && !isMarker(own) ? (readValueAt(cellsAt(cells, own.path), own.path, convert) as Value) : value,
    )
  }
  return values
}

/** The register at one path, with any increments on top, or the text that it marks. */
function readOwnCells(walk: Walk, path: Path, depth: number): Value | undefined {
  const { cells, at: start } = walk
  let counted = false
  for (let cell = cells[start]; cell?.path.length === depth; cell = cells[++walk.at]) {
    if (cell.path !== path && sharedDepth(cell.path, path) < depth) break
    if (cell.kind === Kind.total) counted = true
  }
  walk.isCounter = counted
  if (walk.at === start) return undefined
  const first = cells[start] as Cell
  const register = first.kind === Kind.register && !first.removed ? first.value : undefined
  walk.stamp = register === undefined ? ZERO_STAMP : first.stamp
  if (isText(register)) return readText(textUpdatesAt(cells.slice(start, walk.at), first.path))
  if (register !== undefined && typeof register !== 'number') return copyValue(register)
  const totals = counted ? openTotals(cells.slice(start, walk.at)) : undefined
  if (!totals?.length) return register
  const counter = readCounter(register ?? 0, totals)
  walk.stamp = laterStamp(walk.stamp, counter.stamp)
  return counter.value
}
