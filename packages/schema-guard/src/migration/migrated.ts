import { type Cell, cellsOfList, compareKeys, firstWhere, isTextCell, Kind, type Path } from '@fieldmesh/core'
import type { Outcome } from '../steps/array-items.ts'

/** A document's cells after one version's steps have run, still by stored key. Migrating stores nothing. */
export interface Migrated extends Outcome {
  /** The winner of each key, sorted. */
  readonly cells: Cell[]
  /**
   * Those of `cells` that are not stored. A derived cell has the stamp of its newest input, a default the zero stamp, and
   * a cell of a converted array that array's stamp.
   */
  readonly made: Set<Cell>
  /** Those of `made` that turn plain arrays into lists. An edit of a list's item means nothing to a peer without them. */
  readonly converted: Cell[]
  /** The cells that a `derive` replaced. */
  readonly beaten: Cell[]
  /**
   * Those of `made` that exist only while the object around them does. Adopting must not store them, or they would bring
   * back an object that another device has removed meanwhile.
   */
  readonly conditional: Cell[]
}

export function isLiveRegister(cell: Cell): boolean {
  return cell.kind === Kind.register && !cell.removed
}

/** The cells that a step has made, with each array that `isList` names replaced by the cells of a list. */
export function withArraysAsLists(
  { converted }: Migrated,
  cells: readonly Cell[],
  isList: (key: Path) => boolean,
): Cell[] {
  return cells.flatMap((cell) => {
    if (!isLiveRegister(cell) || !Array.isArray(cell.value) || !isList(cell.path)) return cell
    const list = cellsOfList(cell, isList)
    for (const one of list) converted.push(one)
    return list
  })
}

export function put({ cells, made }: Migrated, cell: Cell): void {
  const at = positionOf(cells, cell)
  const occupant = cells[at]
  // A text cell that a step made is an edit of the stored text, so it is added beside that cell and does not replace it.
  cells.splice(at, occupant && compareKeys(occupant, cell) === 0 && !isTextCell(cell) ? 1 : 0, cell)
  made.add(cell)
}

/** Only a register can be stored as removed, so a counter's cell is merely left out. */
export function drop({ cells, beaten, made }: Migrated, cell: Cell): void {
  cells.splice(positionOf(cells, cell), 1)
  if (cell.kind === Kind.register && !made.delete(cell)) beaten.push(cell)
}

/** The cells of conversions that a write must store. */
export function conversionsIn({ converted, made, conditional }: Migrated): Cell[] {
  const unstored = new Set(conditional)
  return converted.filter((cell) => made.has(cell) && !unstored.has(cell))
}

function positionOf(cells: readonly Cell[], cell: Cell): number {
  return firstWhere(cells, (other) => compareKeys(other, cell) >= 0)
}
