import { mergeText } from '../text/text-update.ts'
import { type Cell, cellsAt, compareCells, compareKeys, type DocumentState } from './cell.ts'
import { isTextCell } from './text-cells.ts'

/**
 * Sorts cells, and drops each that another of its key equals or beats in both rank and schema version. So a newer
 * write from an older app never destroys what a newer app wrote. Of two equal cells, the first is kept.
 */
export function normalise(cells: readonly Cell[]): Cell[] {
  if (cells.every((cell, at) => at === 0 || compareKeys(cells[at - 1] as Cell, cell) < 0)) return cells.slice()
  const kept: Cell[] = []
  let last: Cell | undefined
  for (const cell of cells.toSorted(compareCells)) {
    if (!last || cell.version > last.version || compareKeys(last, cell) !== 0) {
      last = cell
      kept.push(last)
    } else if (isTextCell(cell)) {
      const value = mergeText(last.value as Uint8Array, cell.value as Uint8Array)
      if (value !== last.value) last = kept[kept.length - 1] = { ...cell, value }
    }
  }
  return kept
}

/** Commutative, associative and idempotent. Returns `state` itself if the delta adds nothing to it. */
export function merge(state: DocumentState, delta: DocumentState): DocumentState {
  if (delta.generation !== state.generation) return delta.generation > state.generation ? delta : state
  if (delta.cells.length === 0) return state
  if (state.cells.length === 0) return delta
  const cells = normalise([...state.cells, ...delta.cells])
  const unchanged = cells.length === state.cells.length && cells.every((cell, at) => cell === state.cells[at])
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
