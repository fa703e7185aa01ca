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

/** A document's cells after one version's steps have run, still by stored key. Migrating stores nothing. */
export interface Migrated {
  /** The winner of each key, sorted. */
  readonly cells: Cell[]
  /**
   * Those of `cells` that a step made. A derived cell has the stamp of its newest input, and a default the zero stamp.
   */
  readonly made: Set<Cell>
  /** The cells that a `derive` replaced, because they were no newer than its inputs. */
  readonly beaten: Cell[]
  /** The error of the first step that failed. The later steps were still run. */
  failure?: Error
  /** The version of the first `derive` that had to run but has no function, because it was learnt from a peer. */
  stuckAt?: number
}

export function migrateCells(stored: readonly Cell[], { stages, version }: Shape): Migrated {
  const migrated: Migrated = { cells: winners(stored), made: new Set(), beaten: [] }
  // No step runs for a document that does not exist yet, or its defaults would make it seem to.
  for (const stage of stored.length > 0 ? stages : []) {
    if (stage.type === 'add') fillDefault(migrated, stage, version)
    else if (stage.step.up) compute(migrated, stage, version)
    else if (isDue(migrated, stage)) migrated.stuckAt ??= stage.version
  }
  return migrated
}

/**
 * The cells in the names of this version. If that needs a `derive` function which the chain lacks, the outputs would be
 * stale, so it falls back to the latest earlier version that can be read without one.
 */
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

/** Whether the inputs of a `derive` have been written since any of its outputs was stored. */
function isDue({ cells }: Migrated, { inputs, outputs }: DeriveStage): boolean {
  const stamp = newestWrite(inputs.flatMap((field) => field.cellsIn(cells)))
  const isCurrent = (cell: Cell): boolean =>
    cell.kind === Kind.register && compareStamps(cell.stamp, stamp as Stamp) >= 0
  return stamp !== undefined && !outputs.some((field) => field.cellsIn(cells).some(isCurrent))
}

/** Runs an `add` step. A field that has only been incremented still gets the default, and the increments add to it. */
function fillDefault(migrated: Migrated, { outputs: [field], value }: AddStage, version: number): void {
  const own = field.cellsIn(migrated.cells)
  if (own.some(isLiveRegister)) return
  for (const cell of field.cellsFor(value, own.filter(isTextCell), ZERO_STAMP, version)) put(migrated, cell)
}

/** Runs a `derive` step. An output that was written after the newest input keeps its stored value. */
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

/** A tombstone with the given stamp, where a normal one keeps the removed cell's. Later steps count it as a write. */
export function absence(field: Field, stamp: Stamp, version: number): Cell {
  return tombstone(makeCell(field.key, Kind.register, stamp, version, null), version)
}

/**
 * The stamp of the newest input that an app wrote directly, and not as a mirror. A removal counts too, unless it is
 * older than the latest mirror. Tombstones stay for ever, so an old one would otherwise make the step run again.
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

/** Whether one writer's total still adds to its counter, which it does not if a later write replaced all of it. */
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
  // A text cell that a step made is an edit of the stored text, so it is added beside that cell and does not replace
  // it.
  cells.splice(at, occupant && compareKeys(occupant, cell) === 0 && !isTextCell(cell) ? 1 : 0, cell)
  made.add(cell)
}

function drop({ cells, beaten }: Migrated, cell: Cell): void {
  cells.splice(positionOf(cells, cell), 1)
  beaten.push(cell)
}
