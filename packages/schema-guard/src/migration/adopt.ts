import { type Cell, cellsAt, isAdoptedText, tombstone, winners } from '@fieldmesh/core'
import { isLiveRegister, type Migrated } from './migrated.ts'

/**
 * To adopt a document is to store it as one version reads it. The cells that do so keep their stamps and take that
 * version. So an adoption never beats a real edit, and all devices that adopt the same cells store the same result.
 */
export function adoption(
  stored: readonly Cell[],
  { cells, made, beaten, conditional }: Migrated,
  version: number,
): Cell[] {
  const lost = new Set(beaten)
  const raised = winners(stored).filter(
    (cell) => cell.version < version && !lost.has(cell) && !isAdoptedText(cell, stored, version),
  )
  const replaced = (cell: Cell): boolean => cellsAt(cells, cell.path).some(isLiveRegister)
  // A beaten cell is removed, unless a step made a replacement for it. A tombstone with an equal stamp would beat that
  // too.
  const settled = beaten.flatMap((cell) => {
    if (!cell.removed && !replaced(cell)) return tombstone(cell, version)
    return cell.version < version ? { ...cell, version } : []
  })
  const unstored = new Set(conditional)
  const kept = [...raised, ...[...made].filter((cell) => !unstored.has(cell))]
  return [...kept.map((cell) => (cell.version < version ? { ...cell, version } : cell)), ...settled]
}
