import { isWithin, type Path } from '../values/path.ts'
import { isItemKey } from '../values/stored-keys.ts'
import { isMap } from '../values/value.ts'
import { type Cell, cellsAt, cellsWithin, Kind } from './cell.ts'
import { readValueAt } from './read-document.ts'

// When one device removes an object and another edits inside it, the merge keeps the edited fields, since a removal
// takes only what it saw. They are left under a removed marker, and are called a remnant.

export function isRemnant(cells: readonly Cell[], path: Path): boolean {
  const [own] = cellsAt(cells, path)
  return own?.kind === Kind.register && own.removed && isMap(readValueAt(cellsWithin(cells, path), path))
}

/**
 * Each comes before those inside it. What is left of a list's item is never shown, so it does not count. `cells` must be
 * sorted, with one for each key.
 */
export function remnantsIn(cells: readonly Cell[]): Path[] {
  const remnants: Path[] = []
  for (let at = 0; at < cells.length - 1; at++) {
    const { path, kind, removed } = cells[at] as Cell
    if (!removed || kind !== Kind.register || path.length === 0 || isItemKey(path.at(-1))) continue
    if (isWithin((cells[at + 1] as Cell).path, path) && isRemnant(cells, path)) remnants.push(path)
  }
  return remnants
}

/** `cells` must be sorted. */
export function withoutPaths(cells: readonly Cell[], paths: readonly Path[]): Cell[] {
  const hidden = new Set(paths.flatMap((path) => cellsWithin(cells, path)))
  return cells.filter((cell) => !hidden.has(cell))
}
