import {
  type Cell,
  cellsAt,
  checkValue,
  comparePaths,
  compareStamps,
  type FieldRules,
  hasListBeneath,
  isMap,
  isMarker,
  isTextCell,
  isWithin,
  Kind,
  laterStamp,
  makeCell,
  openTotals,
  type Path,
  remnantsIn,
  STORED_KEY_MARK,
  type Stamp,
  stampOfWrite,
  tombstone,
  type Value,
  valueAt,
  withoutPaths,
  ZERO_STAMP,
} from '@fieldmesh/core'
import { type Field, valuesOf } from '../layout/field.ts'
import type { DeriveStage } from '../layout/stages.ts'
import { runStep } from '../steps/run-step.ts'
import { drop, isLiveRegister, type Migrated, put, withArraysAsLists } from './migrated.ts'

/** One output of a `derive` that is to be computed. */
interface Output {
  readonly field: Field
  /** The stamp that its computed cells take. */
  readonly stamp: Stamp
  /** Whether an app wrote this cell of it after that. Such a cell stays. */
  isNewer(cell: Cell): boolean
}

/** What `up` gave, by dotted path. */
interface Results {
  readonly shown: ReadonlyMap<string, Value>
  /** The same without the remnants among its inputs, if there are any. */
  readonly whole?: ReadonlyMap<string, Value>
}

/** Runs a `derive` step. An output that was written after the newest input keeps its stored value. */
export function compute(
  migrated: Migrated,
  stage: DeriveStage,
  version: number,
  isDeclared: FieldRules['isList'],
): void {
  const inputs = stage.inputs.map((field) => field.cellsIn(migrated.cells))
  const stamp = stampToCompute(stage, migrated.cells, inputs.length === 1 ? (inputs[0] as Cell[]) : inputs.flat())
  if (!stamp) return
  const outputs = stage.outputs.flatMap((field) => openOutput(migrated, stage, field, stamp) ?? [])
  if (outputs.length === 0) return
  try {
    const results = resultsOf(stage, inputs)
    for (const output of outputs) replaceOutput(migrated, stage, output, results, version, isDeclared)
  } catch (error) {
    // What is left of a removed entry may lack what the function needs. That must not hold the whole document.
    if (!stage.isInEntry || !isInRemovedObject(migrated, stage)) migrated.failure ??= error as Error
  }
}

/** On a tie the computation wins: the stored output may have been made from only some of these inputs. */
function openOutput({ cells }: Migrated, { step }: DeriveStage, field: Field, newest: Stamp): Output | undefined {
  const root = field.rootIn(cells)
  if (root && isMarker(root) && step.down) {
    // An edit inside an object mirrors only what it changes, so the inputs hold the edits of old and new apps alike. An
    // old app's edit may arrive long after the object was stored, and must show however early it was made.
    const stamp = laterStamp(newest, root.stamp)
    return { field, stamp, isNewer: (cell) => cell.kind === Kind.register && stampOfWrite(cell).time > stamp.time }
  }
  const isNewer = (cell: Cell): boolean => cell.kind === Kind.register && compareStamps(stampOfWrite(cell), newest) > 0
  return root && isNewer(root) ? undefined : { field, stamp: newest, isNewer }
}

function resultsOf(stage: DeriveStage, inputs: readonly (readonly Cell[])[]): Results {
  const run = (cells: typeof inputs): Map<string, Value> => runStep(stage, 'up', valuesOf(stage.inputs, cells))
  const remnants = inputs.flatMap(remnantsIn)
  if (remnants.length === 0) return { shown: run(inputs) }
  const attempt = (cells: typeof inputs): Map<string, Value> | undefined => {
    try {
      return run(cells)
    } catch {
      return undefined
    }
  }
  const whole = attempt(inputs.map((own) => withoutPaths(own, remnants)))
  return { shown: whole ? (attempt(inputs) ?? whole) : run(inputs), whole }
}

function replaceOutput(
  migrated: Migrated,
  stage: DeriveStage,
  { field, stamp, isNewer }: Output,
  { shown, whole }: Results,
  version: number,
  isDeclared: FieldRules['isList'],
): void {
  const value = shown.get(field.dotted)
  // The step's own check of the result does not know how deep the entry lies.
  if (stage.isInEntry && typeof value === 'object')
    checkValue(
      value,
      field.key.map((name) => name.replace(STORED_KEY_MARK, '')),
    )
  const own = field.cellsIn(migrated.cells)
  const inner = (cell: Cell): Path => cell.path.slice(field.key.length)
  const isList = (path: Path): boolean => isDeclared?.(path) || hasListBeneath(own, { path, stamp })

  const computed =
    value === undefined
      ? [absence(field, stamp, version)]
      : field.cellsFor(value, own.filter(isTextCell), stamp, version)
  // An object that only a remnant among the inputs gives is a remnant too.
  const isRemnant = (cell: Cell): boolean =>
    whole !== undefined && isMarker(cell) && valueAt(whole.get(field.dotted), inner(cell)) === undefined
  const cells = withArraysAsLists(
    migrated,
    computed.map((cell) => (isRemnant(cell) ? tombstone(cell, version) : cell)),
    isList,
  )

  // With `down`, the inputs already hold the newer edits. So those inside an object that an old app has removed go with
  // it, and those of a list, whose items are made afresh, would otherwise show twice.
  const isReplacedWhole = (cell: Cell): boolean =>
    isMarker(cell) && !isNewer(cell) && !isMap(valueAt(value, inner(cell)))
  const replaced = stage.step.down ? own.filter(isReplacedWhole).map(({ path }) => path) : []
  const remade = new Set(replaced.length > 0 ? cells.map(({ path }) => JSON.stringify(path)) : [])
  for (const cell of own) {
    const isGone = cell.kind === Kind.register && !isNewer(cell)
    const isCounted = cell.kind !== Kind.register && (isTextCell(cell) || remade.has(JSON.stringify(cell.path)))
    if (isGone || (!isCounted && replaced.some((path) => isWithin(cell.path, path)))) drop(migrated, cell)
  }
  for (const cell of cells) if (!cellsAt(migrated.cells, cell.path).some(isNewer)) put(migrated, cell)
  // What is computed from defaults alone has no input whose removal would remove it.
  if (migrated.conditional.length > 0 && stamp.time === 0) for (const cell of cells) migrated.conditional.push(cell)
}

function isInRemovedObject({ cells }: Migrated, { inputs: [field] }: DeriveStage): boolean {
  const { key } = field as Field
  return key.some((_, depth) => depth > 0 && cellsAt(cells, key.slice(0, depth))[0]?.removed)
}

/** With no inputs there are no outputs, which even a device without the function can tell. So it shows no removed entry. */
export function hasInputs({ cells }: Migrated, { inputs }: DeriveStage): boolean {
  return inputs.some((field) => {
    const own = field.cellsIn(cells)
    return own.some((cell) => isLiveRegister(cell) || (cell.kind === Kind.total && isOpen(cell, own)))
  })
}

/** For a device without the function: whether the inputs have been written since any of the outputs was stored. */
export function isDue({ cells }: Migrated, { inputs, outputs, version }: DeriveStage): boolean {
  const given = inputs.flatMap((field) => field.cellsIn(cells))
  const stamp = newestWrite(given)
  if (!stamp) return false
  const isCurrent = (cell: Cell): boolean => cell.kind === Kind.register && compareStamps(cell.stamp, stamp) >= 0
  return !outputs.some((field) => {
    const root = field.rootIn(cells)
    // An object is computed again whatever the stamps say. An input that no newer app has adopted is not in it yet.
    if (root && isMarker(root)) return isCurrent(root) && !directWrites(given).some((cell) => cell.version < version)
    return field.cellsIn(cells).some(isCurrent)
  })
}

/** A tombstone with the given stamp, where a normal one keeps the removed cell's. Later steps count it as a write. */
export function absence(field: Field, stamp: Stamp, version: number): Cell {
  return tombstone(makeCell(field.key, Kind.register, stamp, version, null), version)
}

/**
 * The stamp at which the step runs, or `undefined` if it need not run. `given` are the cells of its inputs.
 *
 * An object that was computed and stored has the stamp of an old app's write in all its cells, so it outranks the earlier
 * edits of new apps that were apart. Only running the step again shows those. So it goes on running even when mirrors have
 * replaced that write. Such an object is later than some input, which one that an app wrote whole never is.
 */
export function stampToCompute(
  { inputs, outputs }: DeriveStage,
  cells: readonly Cell[],
  given: readonly Cell[],
): Stamp | undefined {
  const wasComputed = (root: Cell | undefined): boolean =>
    root !== undefined &&
    isMarker(root) &&
    inputs.some((field) => compareStamps(field.rootIn(cells)?.stamp ?? root.stamp, root.stamp) < 0)
  return newestWrite(given) ?? outputs.map((field) => field.rootIn(cells)).find(wasComputed)?.stamp
}

/** The stamp of the newest input that an app wrote directly, and not as a mirror. */
function newestWrite(inputs: readonly Cell[]): Stamp | undefined {
  const direct = directWrites(inputs)
  return direct.length === 0
    ? undefined
    : direct.reduce((newest, cell) => laterStamp(newest, stampOfWrite(cell)), ZERO_STAMP)
}

/**
 * A removal counts too, unless an object around it has been mirrored whole since. Tombstones stay for ever, so an old
 * one would otherwise make the step run again. A later mirror of the removed field itself has replaced its tombstone.
 */
function directWrites(inputs: readonly Cell[]): Cell[] {
  const around: Cell[] = []
  return inputs.filter((cell) => {
    while (around.length > 0 && !isWithin(cell.path, (around.at(-1) as Cell).path)) around.pop()
    if (cell.mirror && cell.kind === Kind.register) around.push(cell)
    if (cell.mirror || isTextCell(cell)) return false
    if (cell.kind === Kind.total) return isOpen(cell, inputs)
    return isLiveRegister(cell) || !around.some(({ stamp }) => compareStamps(stamp, cell.stamp) > 0)
  })
}

/** Whether one writer's total still adds to its counter, which it does not if a later write replaced all of it. */
function isOpen(total: Cell, inputs: readonly Cell[]): boolean {
  const counter = inputs.filter(
    ({ path, stamp }) => stamp.writer === total.stamp.writer && comparePaths(path, total.path) === 0,
  )
  return openTotals(counter).length > 0
}
