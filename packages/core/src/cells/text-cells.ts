import { covers } from '../text/text-update.ts'
import type { Path } from '../values/path.ts'
import { isText } from '../values/value.ts'
import { type Cell, cellsAt, Kind, winners } from './cell.ts'

/** The register that says a field is a text. Each edit renews it, and a removal tombstones it. */
export function isTextMarker(cell: Cell | undefined): boolean {
  return cell?.kind === Kind.register && isText(cell.value)
}

export function isTextCell(cell: Cell): boolean {
  return cell.kind === Kind.text
}

/** The paths of the fields that are texts. */
export function textPaths(cells: readonly Cell[]): Path[] {
  return winners(cells)
    .filter(isTextMarker)
    .map(({ path }) => path)
}

/** The Yjs updates at one path, of every version. */
export function textUpdatesAt(cells: readonly Cell[], path: Path): Uint8Array[] {
  return cellsAt(cells, path)
    .filter(isTextCell)
    .map(({ value }) => value as Uint8Array)
}

/** Merging keeps a text's cell of each version. This says whether those from `version` up hold all that one does. */
export function isAdoptedText(cell: Cell, cells: readonly Cell[], version: number): boolean {
  if (!isTextCell(cell)) return false
  const newer = cellsAt(cells, cell.path).filter((other) => other.version >= version)
  return covers(textUpdatesAt(newer, cell.path), cell.value as Uint8Array)
}
