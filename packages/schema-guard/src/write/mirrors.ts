import {
  type Cell,
  cellsAt,
  compareRanks,
  type Edit,
  FieldmeshError,
  fieldError,
  isTextCell,
  justAfter,
  Kind,
  messageOf,
  normalise,
  parsePath,
  type Stamp,
  winners,
} from '@fieldmesh/core'
import type { DeriveStage, Shape, Stage } from '../layout/chain.ts'
import { absence, isLiveRegister, type Migrated } from '../migration/migrate-cells.ts'
import { runStep, valuesOf } from '../migration/run-step.ts'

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
  for (const stage of shape.stages.toReversed()) {
    const isOutput = (cell: Cell): boolean => stage.outputs.some((field) => field.owns(cell))
    if (stage.type === 'derive' && !stage.step.up) refuseOutputs(stage, written, edit)
    if (!written.some((cell) => cell.kind === Kind.register && isOutput(cell))) continue
    if (stage.type === 'derive' && !stage.step.down) {
      // Without `down` the inputs stay, and `up` goes on computing the output from them. A tombstone normally keeps the
      // stamp of what it removes, and would lose to that computation, so here it takes the stamp of the write.
      written = written.map((cell) => (cell.removed && isOutput(cell) ? { ...cell, stamp } : cell))
      continue
    }
    const current = winners(normalise([...migrated.cells, ...written]))
    kept.push(...untouchedOutputs(stage, current, migrated, seen))
    if (stage.type === 'derive') written = written.concat(mirrorsOf(stage, current, stamp, shape.version))
  }
  return written.concat(kept)
}

/** `current` is the migrated document with the write so far applied to it. */
function mirrorsOf(stage: DeriveStage, current: readonly Cell[], stamp: Stamp, version: number): Cell[] {
  // `down` is not shown increments. They stay on the output, and `up` would count them a second time if an input had
  // them.
  const outputs = stage.outputs.map((field) =>
    field.cellsIn(current).filter((cell) => cell.kind === Kind.register || isTextCell(cell)),
  )
  const values = valuesOf(stage.outputs, outputs)
  const results = failingAsInvalid(() => runStep(stage, 'down', values))
  const cells = stage.inputs.flatMap((field) => {
    const value = results.get(field.dotted)
    const replacing = field.cellsFor(value, field.cellsIn(current), stamp, version)
    // An edit that removes every output is a removal, and removes only the inputs that it saw. Any other edit writes
    // every input, so an input that `down` leaves out gets a tombstone with the stamp of the write.
    return value === undefined && Object.keys(values).length > 0
      ? [...replacing, absence(field, stamp, version)]
      : replacing
  })
  return cells.map((cell) => ({ ...cell, mirror: !isTextCell(cell) }))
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

function failingAsInvalid<T>(run: () => T): T {
  try {
    return run()
  } catch (cause) {
    throw new FieldmeshError('VALIDATION_FAILED', messageOf(cause), { cause })
  }
}
