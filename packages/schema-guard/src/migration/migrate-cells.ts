import {
  type Cell,
  comparePaths,
  type FieldRules,
  firstWhere,
  isMarker,
  isTextCell,
  isWithin,
  Kind,
  makeCell,
  type Path,
  ROOT,
  winners,
  withLists,
  ZERO_STAMP,
} from '@fieldmesh/core'
import type { Chain, Shape } from '../layout/chain.ts'
import type { Layout } from '../layout/layout.ts'
import { type AddStage, entriesOf, inEntry, type Stage } from '../layout/stages.ts'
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
  const run = (unplaced: Stage, entry: Path): void => {
    if (unplaced.type === 'add' && fillPlainDefault(migrated, unplaced, entry, version)) return
    const stage = inEntry(unplaced, entry)
    if (stage.type === 'each')
      for (const inner of entriesOf(stage, migrated.cells)) for (const one of stage.stages) run(one, inner)
    else if (stage.type === 'add') fillDefault(migrated, stage, version, isDeclared)
    else if (stage.step.up || (stage.isInEntry && !hasInputs(migrated, stage)))
      compute(migrated, stage, version, isDeclared)
    else if (isDue(migrated, stage)) migrated.stuckAt ??= stage.version
  }
  for (const stage of stages) run(stage, ROOT)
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

/**
 * A fast path for `fillDefault`, which every read runs for every entry. It gives `false`, having done nothing, unless the
 * entry is an ordinary object in which the field is either set or has never been written.
 */
function fillPlainDefault(
  { cells, made, conditional }: Migrated,
  { plainName, value }: AddStage,
  entry: Path,
  version: number,
): boolean {
  if (plainName === undefined) return false
  let at = firstWhere(cells, ({ path }) => comparePaths(path, entry) >= 0)
  const marker = cells[at] as Cell
  if (marker.path.length !== entry.length || !isMarker(marker)) return false
  let next = cells[++at]
  while (next && isWithin(next.path, entry) && (next.path[entry.length] ?? '') < plainName) next = cells[++at]
  if (next && next.path[entry.length] === plainName && isWithin(next.path, entry))
    return next.path.length === entry.length + 1 && isLiveRegister(next)
  const cell = makeCell([...entry, plainName], Kind.register, ZERO_STAMP, version, value)
  cells.splice(at, 0, cell)
  made.add(cell)
  conditional.push(cell)
  return true
}
