import {
  type Cell,
  cellsAt,
  cellsWithin,
  compareRanks,
  Draft,
  type Edit,
  FieldmeshError,
  fieldError,
  isItemKey,
  isMap,
  isMarker,
  isTextCell,
  justAfter,
  Kind,
  messageOf,
  normalise,
  parsePath,
  readValueAt,
  type Stamp,
  type Value,
  valueAt,
  winners,
} from '@fieldmesh/core'
import type { Shape } from '../layout/chain.ts'
import type { Field } from '../layout/field.ts'
import { valuesOf } from '../layout/field.ts'
import { type DeriveStage, type Stage, stagesFor } from '../layout/stages.ts'
import { absence } from '../migration/derive.ts'
import { isLiveRegister, type Migrated } from '../migration/migrated.ts'
import { runStep } from '../steps/run-step.ts'

// A `derive` step computes its outputs from its inputs, and older apps read only the inputs. So when an app edits an
// output, the step's `down` function computes the inputs again and the write stores those too. Such a cell is a mirror.

/** A write whose own cells have been made. */
interface Write {
  readonly edit: Edit
  readonly stamp: Stamp
  readonly shape: Shape
  /** The stored cells that the edit was made on top of. */
  readonly seen: readonly Cell[]
  /** The same cells after the steps have run. */
  readonly migrated: Migrated
}

/**
 * The cells of an edit, together with their mirrors and with the computed cells that must now be stored. It goes
 * through the steps from last to first, because the mirror of one step may be the output of an earlier one.
 */
export function withMirrors(edited: readonly Cell[], { edit, stamp, shape, seen, migrated }: Write): Cell[] {
  let written = edited
  // An edit of a text refers to its characters. If a step made those, no peer has them until they are stored.
  const kept: Cell[] = written.length > 0 ? [...migrated.made].filter(isTextCell) : []
  for (const stage of stagesFor(shape.stages, () => written, true)) {
    const isOutput = (cell: Cell): boolean => stage.outputs.some((field) => field.owns(cell))
    if (stage.type === 'derive' && !stage.step.up) refuseOutputs(stage, written, edit)
    if (stage.type === 'derive' && stage.step.down)
      written = withoutItemCounters(written, isOutput, migrated.cells, stamp)
    if (!written.some((cell) => cell.kind === Kind.register && isOutput(cell))) continue
    // `up` may go on computing the output. A tombstone normally keeps the stamp of what it removes, and would lose to
    // that computation, so where the inputs do not show the removal it takes the stamp of the write.
    const withLateRemovals = (): Cell[] =>
      written.map((cell) => (cell.removed && isOutput(cell) ? { ...cell, stamp } : cell))
    if (stage.type === 'derive' && !stage.step.down) {
      written = withLateRemovals()
      continue
    }
    const current = winners(normalise([...migrated.cells, ...written]))
    for (const cell of untouchedOutputs(stage, current, migrated, seen)) kept.push(cell)
    if (stage.type !== 'derive') continue
    const changed = changedInputs(stage, written.filter(isOutput), migrated.cells, current, stamp, shape.version)
    if (changed && !changed.some(({ removed }) => removed)) written = withLateRemovals()
    const mirrors = changed ?? allInputs(stage, current, stamp, shape.version)
    written = written.concat(mirrors.map((cell) => ({ ...cell, mirror: !isTextCell(cell) })))
  }
  return written.concat(kept)
}

/**
 * When `up` runs again it makes the items of a list afresh, and a counter inside one would be lost with it. So an increment
 * there is written as the number that it gives, which is mirrored as any other edit is.
 */
function withoutItemCounters(
  written: readonly Cell[],
  isOutput: (cell: Cell) => boolean,
  before: readonly Cell[],
  stamp: Stamp,
): readonly Cell[] {
  return written.flatMap((cell) => {
    if (cell.kind !== Kind.total || !isOutput(cell) || !cell.path.some(isItemKey)) return cell
    const own = cellsWithin(before, cell.path)
    const draft = new Draft(own, stamp, cell.version)
    draft.replace(cell.path, readValueAt(normalise([...own, cell]), cell.path))
    return draft.finish()
  })
}

/** What `down` gives for these cells. It has no entries if there are no outputs. */
function inputsFor(stage: DeriveStage, cells: readonly Cell[]): { inputs: Map<string, Value>; hasOutputs: boolean } {
  // `down` is not shown increments. They stay on the output, and `up` would count them a second time if an input had
  // them.
  const outputs = stage.outputs.map((field) =>
    field.cellsIn(cells).filter((cell) => cell.kind === Kind.register || isTextCell(cell)),
  )
  try {
    const values = valuesOf(stage.outputs, outputs)
    return { inputs: runStep(stage, 'down', values), hasOutputs: Object.keys(values).length > 0 }
  } catch (cause) {
    throw new FieldmeshError('VALIDATION_FAILED', messageOf(cause), { cause })
  }
}

/** `current` is the migrated document with the write so far applied to it. */
function allInputs(stage: DeriveStage, current: readonly Cell[], stamp: Stamp, version: number): Cell[] {
  const { inputs, hasOutputs } = inputsFor(stage, current)
  return stage.inputs.flatMap((field) => {
    const value = inputs.get(field.dotted)
    const replacing = field.cellsFor(value, field.cellsIn(current), stamp, version)
    // An edit that removes every output is a removal, and removes only the inputs that it saw. Any other edit writes
    // every input, so an input that `down` leaves out gets a tombstone with the stamp of the write.
    return value === undefined && hasOutputs ? [...replacing, absence(field, stamp, version)] : replacing
  })
}

/**
 * A write inside a derived object mirrors only what it changes, or it would erase an old app's unsent edits of other
 * entries. This gives `undefined` for any other write. That includes one inside a list, whose items `up` cannot tell apart.
 */
function changedInputs(
  stage: DeriveStage,
  written: readonly Cell[],
  before: readonly Cell[],
  current: readonly Cell[],
  stamp: Stamp,
  version: number,
): Cell[] | undefined {
  const within = written.map((cell) => {
    const output = stage.outputs.find((field) => field.owns(cell)) as Field
    const root = output.rootIn(current)
    return root && isMarker(root) ? cell.path.slice(output.key.length) : []
  })
  if (within.some((path) => path.length === 0 || path.some(isItemKey))) return undefined
  const { inputs } = inputsFor(stage, current)
  let earlier: Map<string, Value>
  try {
    earlier = inputsFor(stage, before).inputs
  } catch {
    // This write repairs what `down` could not convert.
    return undefined
  }
  return stage.inputs.flatMap((field) => {
    const [was, is] = [earlier.get(field.dotted), inputs.get(field.dotted)]
    // Where the input has the very path that was written, that is mirrored even if its value is the same. The write then
    // competes with an old app's edit of it as it would with a new app's.
    for (const [at, path] of within.entries()) {
      const parent = valueAt(was, path.slice(0, -1))
      if (isLiveRegister(written[at] as Cell) && isMap(parent) && valueAt(is, path) !== undefined)
        delete parent[path.at(-1) as string]
    }
    return field.cellsForChange(was, is, field.cellsIn(current), stamp, version)
  })
}

/**
 * The computed outputs that the write leaves alone. The step stops computing its outputs after this write, so they must
 * be stored. If a stale stored cell outranks one, it takes the very next stamp, which beats that cell and no real edit.
 */
function untouchedOutputs(stage: Stage, current: readonly Cell[], { made }: Migrated, seen: readonly Cell[]): Cell[] {
  return stage.outputs
    .flatMap((field) => field.cellsIn(current))
    .filter((cell) => made.has(cell) && !isTextCell(cell))
    .map((cell) => {
      const rival = cellsAt(seen, cell.path).find(({ kind }) => kind === Kind.register)
      return rival && compareRanks(rival, cell) > 0 ? { ...cell, stamp: justAfter(rival.stamp) } : cell
    })
}

/** A step that was learnt from a peer has no functions, so this device could not mirror an edit of its outputs. */
function refuseOutputs(stage: DeriveStage, written: readonly Cell[], edit: Edit): void {
  const changes = edit.type === 'insert' ? written.filter(isLiveRegister) : written
  const output = stage.outputs.find((field) => changes.some((cell) => field.owns(cell)))
  if (!output) return
  const fault = `is made by ${stage.name}. Only an app that has that step can write it: pass its definition to open().`
  throw fieldError('INVALID_VALUE', parsePath(output.dotted), fault)
}
