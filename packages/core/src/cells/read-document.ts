import { readText } from '../text/text-update.ts'
import type { Document } from '../values/document.ts'
import type { Id } from '../values/id.ts'
import { type Path, sharedDepth } from '../values/path.ts'
import { copyValue, type Fields, isMap, isText, type Value } from '../values/value.ts'
import { type Cell, Kind, ROOT } from './cell.ts'
import { openTotals, readCounter } from './counter.ts'
import { versionOf } from './lifecycle.ts'
import { compareStamps, laterStamp, type Stamp, ZERO_STAMP } from './stamp.ts'
import { textUpdatesAt } from './text-cells.ts'

/** The document that these cells spell, whether it is live or deleted. It shares nothing with the cells. */
export function readDocument(id: Id, cells: readonly Cell[], version: number = versionOf(cells)): Document {
  const document: Document = version > 0 ? { _id: copyValue(id), schema_version: version } : { _id: copyValue(id) }
  const walk: Walk = { cells, at: 0, stamp: ZERO_STAMP }
  while (cells[walk.at]?.path.length === 0) walk.at++
  readChildren(walk, ROOT, 0, document)
  return document
}

/** The value at a path, from the cells at it and beneath it. */
export function readValueAt(cells: readonly Cell[], path: Path): Value | undefined {
  return readField({ cells, at: 0, stamp: ZERO_STAMP }, path, path.length)
}

/** One pass over sorted cells. `stamp` is a second result: the latest stamp in what was just read. */
interface Walk {
  readonly cells: readonly Cell[]
  at: number
  stamp: Stamp
}

/** Reads the fields of the object named by the first `depth` names of `path`. `undefined` if it has none. */
function readChildren(walk: Walk, path: Path, depth: number, into?: Fields): Fields | undefined {
  let fields = into
  let latest = ZERO_STAMP
  for (let cell = walk.cells[walk.at]; cell && sharedDepth(cell.path, path) >= depth; cell = walk.cells[walk.at]) {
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
  const { stamp, value } = walk.cells[walk.at++] as Cell
  walk.stamp = stamp
  return value
}

function readField(walk: Walk, path: Path, depth: number): Value | undefined {
  const own = readOwnCells(walk, path, depth)
  const ownStamp = walk.stamp
  const children = readChildren(walk, path, depth)
  if (!children) {
    walk.stamp = ownStamp
    return own
  }
  const objectWins = own === undefined || isMap(own) || compareStamps(walk.stamp, ownStamp) >= 0
  if (own !== undefined) walk.stamp = laterStamp(walk.stamp, ownStamp)
  return objectWins ? children : own
}

/** The register at one path, with any increments on top, or the text that it marks. */
function readOwnCells(walk: Walk, path: Path, depth: number): Value | undefined {
  const { cells, at: start } = walk
  let counted = false
  for (let cell = cells[start]; cell?.path.length === depth; cell = cells[++walk.at]) {
    if (cell.path !== path && sharedDepth(cell.path, path) < depth) break
    if (cell.kind === Kind.total) counted = true
  }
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
