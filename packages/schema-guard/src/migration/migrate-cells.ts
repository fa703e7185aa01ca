import { type Cell, type FieldRules, isTextCell, type Path, winners, withLists, ZERO_STAMP } from '@fieldmesh/core'
import type { Chain, Shape } from '../layout/chain.ts'
import type { Layout } from '../layout/layout.ts'
import { type AddStage, stagesFor } from '../layout/stages.ts'
import { compute, hasInputs, isDue } from './derive.ts'
import { isLiveRegister, type Migrated, put, withArraysAsLists } from './migrated.ts'

/** `isList` names the plain arrays to make into lists, as a write must. They read the same either way. */
export function migrateCells(
  stored: readonly Cell[],
  { layout, stages, version }: Shape,
  isList?: FieldRules['isList'],
): Migrated {
  const isDeclared = isList && ((key: Path): boolean => isList(layout.nameOf(key) ?? []))
  const { cells, added } = withLists(winners(stored), isDeclared)
  const migrated: Migrated = {
    cells: cells as Cell[],
    made: new Set(added),
    converted: [...added],
    beaten: [],
    conditional: [],
  }
  // No step runs for a document that does not exist yet, or its defaults would make it seem to.
  if (stored.length === 0 || stages.length === 0) return migrated
  for (const stage of stagesFor(stages, () => migrated.cells)) {
    if (stage.type === 'add') fillDefault(migrated, stage, version, isDeclared)
    else if (stage.step.up || (stage.isInEntry && !hasInputs(migrated, stage)))
      compute(migrated, stage, version, isDeclared)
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
  makesLists = false,
): { cells: Cell[]; version: number; layout: Layout } {
  const shape = chain.shapeAt(version)
  const { layout } = shape
  const migrated = migrateCells(stored, shape, makesLists ? shape.rules.isList : undefined)
  const cells = layout.named(migrated.cells)
  // Only reading the arrays shows whether their items need such a function.
  if (chain.lacksItemFunctions) layout.read('', cells, version, migrated)
  return migrated.stuckAt === undefined
    ? { cells, version, layout }
    : namedAtOrBelow(stored, chain, migrated.stuckAt - 1, makesLists)
}

/** Runs an `add` step. A field that has only been incremented still gets the default, and the increments add to it. */
function fillDefault(
  migrated: Migrated,
  { outputs: [field], value, parent }: AddStage,
  version: number,
  isDeclared: FieldRules['isList'],
): void {
  const own = field.cellsIn(migrated.cells)
  const live = own.find(isLiveRegister)
  if (live && (field.isKey(live.path) || field.existsIn(own))) return
  if (parent && !parent.isObjectIn(migrated.cells)) return
  const plain = field.cellsFor(value, own.filter(isTextCell), ZERO_STAMP, version)
  const cells = isDeclared ? withArraysAsLists(migrated, plain, isDeclared) : plain
  for (const cell of cells) put(migrated, cell)
  if (parent) for (const cell of cells) migrated.conditional.push(cell)
}
