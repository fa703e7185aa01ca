import {
  type Cell,
  cellsAt,
  compareKeys,
  comparePaths,
  compareStamps,
  firstWhere,
  isTextCell,
  Kind,
  laterStamp,
  makeCell,
  openTotals,
  type Stamp,
  tombstone,
  winners,
  ZERO_STAMP,
} from '@fieldmesh/core'
import type { AddStage, Chain, DeriveStage, Shape } from '../layout/chain.ts'
import type { Field } from '../layout/field.ts'
import { runStep, valuesOf } from './run-step.ts'

/** A document's cells as one version reads them, still by stored key. Nothing here is stored. */
export interface Migrated {
  /** The winner of each key, sorted. */
  readonly cells: Cell[]
  /** Those of them that a step made. They have the stamps of their inputs. */
  readonly made: Set<Cell>
  /** Stored cells that a computation beat. */
  readonly beaten: Cell[]
  /** The first step that failed. The others were still run. */
  failure?: Error
  /** The version of the first step that had work to do and no function, as one learnt from a peer has none. */
  stuckAt?: number
}

export function migrateCells(stored: readonly Cell[], { stages, version }: Shape): Migrated {
  const migrated: Migrated = { cells: winners(stored), made: new Set(), beaten: [] }
  // A document that does not exist yet lacks nothing.
  for (const stage of stored.length > 0 ? stages : []) {
    if (stage.type === 'add') fillDefault(migrated, stage, version)
    else if (stage.step.up) compute(migrated, stage, version)
    else if (isDue(migrated, stage)) migrated.stuckAt ??= stage.version
  }
  return migrated
}

/** The cells by name at this version or, where a missing function would leave a value stale, the last one that needs none. */
export function namedAtOrBelow(
  stored: readonly Cell[],
  chain: Chain,
  version: number,
): { cells: Cell[]; version: number } {
  const shape = chain.shapeAt(version)
  const { cells, stuckAt } = migrateCells(stored, shape)
  return stuckAt === undefined
    ? { cells: shape.layout.named(cells), version }
    : namedAtOrBelow(stored, chain, stuckAt - 1)
}

function isDue({ cells }: Migrated, { inputs, outputs }: DeriveStage): boolean {
  const stamp = newestWrite(inputs.flatMap((field) => field.cellsIn(cells)))
  const isCurrent = (cell: Cell): boolean =>
    cell.kind === Kind.register && compareStamps(cell.stamp, stamp as Stamp) >= 0
  return stamp !== undefined && !outputs.some((field) => field.cellsIn(cells).some(isCurrent))
}

/** Increments do not make the field present: they add to the default. */
function fillDefault(migrated: Migrated, { outputs: [field], value }: AddStage, version: number): void {
  const own = field.cellsIn(migrated.cells)
  if (own.some(isLiveRegister)) return
  for (const cell of field.cellsFor(value, own.filter(isTextCell), ZERO_STAMP, version)) put(migrated, cell)
}

function compute(migrated: Migrated, stage: DeriveStage, version: number): void {
  const inputs = stage.inputs.map((field) => field.cellsIn(migrated.cells))
  const stamp = newestWrite(inputs.length === 1 ? (inputs[0] as Cell[]) : inputs.flat())
  if (!stamp) return
  const isNewer = (cell: Cell): boolean => cell.kind === Kind.register && compareStamps(cell.stamp, stamp) > 0
  // On a tie the computation wins: the stored output may have been made from only some of these inputs.
  const open = stage.outputs.filter((field) => !cellsAt(migrated.cells, field.key).some(isNewer))
  if (open.length === 0) return
  try {
    const results = runStep(stage, 'up', valuesOf(stage.inputs, inputs))
    for (const field of open) {
      const value = results.get(field.dotted)
      const own = field.cellsIn(migrated.cells)
      for (const cell of own) if (cell.kind === Kind.register && !isNewer(cell)) drop(migrated, cell)
      const cells =
        value === undefined
          ? [absence(field, stamp, version)]
          : field.cellsFor(value, own.filter(isTextCell), stamp, version)
      for (const cell of cells) if (!cellsAt(migrated.cells, cell.path).some(isNewer)) put(migrated, cell)
    }
  } catch (error) {
    migrated.failure ??= error as Error
  }
}

/** Says, with a stamp of its own, that a field is not there. So a later step sees that as a write. */
export function absence(field: Field, stamp: Stamp, version: number): Cell {
  return tombstone(makeCell(field.key, Kind.register, stamp, version, null), version)
}

/**
 * The stamp of the newest input that an app wrote itself, if any did. A removal keeps the stamp of what it removed, and
 * no later write replaces it, so one from before the latest mirror is history and does not count.
 */
export function newestWrite(inputs: readonly Cell[]): Stamp | undefined {
  let mirrored = ZERO_STAMP
  for (const cell of inputs) if (cell.mirror) mirrored = laterStamp(mirrored, cell.stamp)
  let newest: Stamp | undefined
  for (const cell of inputs) {
    if (cell.mirror || isTextCell(cell)) continue
    const counts =
      cell.kind === Kind.total ? isOpen(cell, inputs) : isLiveRegister(cell) || compareStamps(cell.stamp, mirrored) >= 0
    if (counts) newest = laterStamp(newest ?? cell.stamp, cell.stamp)
  }
  return newest
}

function isOpen(total: Cell, inputs: readonly Cell[]): boolean {
  const counter = inputs.filter(
    ({ path, stamp }) => stamp.writer === total.stamp.writer && comparePaths(path, total.path) === 0,
  )
  return openTotals(counter).length > 0
}

export function isLiveRegister(cell: Cell): boolean {
  return cell.kind === Kind.register && !cell.removed
}

function positionOf(cells: readonly Cell[], cell: Cell): number {
  return firstWhere(cells, (other) => compareKeys(other, cell) >= 0)
}

function put({ cells, made }: Migrated, cell: Cell): void {
  const at = positionOf(cells, cell)
  const occupant = cells[at]
  // A made text cell is an edit of the stored one, and so stands beside it.
  cells.splice(at, occupant && compareKeys(occupant, cell) === 0 && !isTextCell(cell) ? 1 : 0, cell)
  made.add(cell)
}

function drop({ cells, beaten }: Migrated, cell: Cell): void {
  cells.splice(positionOf(cells, cell), 1)
  beaten.push(cell)
}
