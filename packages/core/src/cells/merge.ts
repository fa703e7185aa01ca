import { mergeText } from '../text/text-update.ts'
import { type Cell, cellsAt, compareCells, compareKeys, type DocumentState, sameKey } from './cell.ts'
import { isTextCell } from './text-cells.ts'

/**
 * Sorts cells, and drops each that another of its key equals or beats in both rank and schema version. So a newer
 * write from an older app never destroys what a newer app wrote. Of two equal cells, the first is kept.
 */
export function normalise(cells: readonly Cell[]): Cell[] {
  if (cells.every((cell, at) => at === 0 || compareKeys(cells[at - 1] as Cell, cell) < 0)) return cells.slice()
  const kept: Cell[] = []
  for (const cell of cells.toSorted(compareCells)) append(kept, cell)
  return kept
}

/** Adds the next cell in order, unless the one before makes it needless. */
function append(kept: Cell[], cell: Cell): void {
  const last = kept.length > 0 ? (kept[kept.length - 1] as Cell) : undefined
  if (!last || cell.version > last.version || !sameKey(last, cell)) kept.push(cell)
  else if (isTextCell(cell)) {
    const value = mergeText(last.value as Uint8Array, cell.value as Uint8Array)
    if (value !== last.value) kept[kept.length - 1] = { ...cell, value }
  }
}

/** Commutative, associative and idempotent. Returns `state` itself if the delta adds nothing to it. */
export function merge(state: DocumentState, delta: DocumentState): DocumentState {
  if (delta.generation !== state.generation) return delta.generation > state.generation ? delta : state
  if (delta.cells.length === 0) return state
  if (state.cells.length === 0) return delta
  const known = state.cells
  const cells: Cell[] = []
  let at = 0
  // Both are in order, so one pass joins them.
  for (const cell of normalise(delta.cells)) {
    while (at < known.length && compareCells(known[at] as Cell, cell) <= 0) append(cells, known[at++] as Cell)
    append(cells, cell)
  }
  while (at < known.length) append(cells, known[at++] as Cell)
  const unchanged = cells.length === known.length && cells.every((cell, place) => cell === known[place])
  return unchanged ? state : { generation: state.generation, cells }
}

/** The part of `delta` that was new to `before`, where `after` is what merging the two returned. */
export function gained(before: DocumentState, delta: DocumentState, after: DocumentState): DocumentState {
  const known = new Set(before.cells)
  // The merged cell holds the whole text, and the delta's only the keystroke.
  const asGiven = (cell: Cell): Cell =>
    (isTextCell(cell) && cellsAt(delta.cells, cell.path).find((given) => compareKeys(given, cell) === 0)) || cell
  return { generation: after.generation, cells: after.cells.filter((cell) => !known.has(cell)).map(asGiven) }
}
