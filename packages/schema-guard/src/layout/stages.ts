import {
  type Cell,
  isItemKey,
  isWithin,
  type Path,
  parsePath,
  STORED_KEY_MARK,
  type Value,
  ZERO_STAMP,
} from '@fieldmesh/core'
import type { ItemStep } from '../steps/array-items.ts'
import { type DeriveStep, nameStep, type Step } from '../steps/steps.ts'
import { Field } from './field.ts'
import type { Layout } from './layout.ts'

export interface AddStage {
  readonly type: 'add'
  readonly outputs: readonly [Field]
  readonly value: Value
  /** If it is set, the default applies only while this object exists. */
  readonly parent: Field | undefined
  /** The field's stored name, if it lies directly in an entry and the default is stored as it is, in one cell. */
  readonly plainName?: string | undefined
}

export interface DeriveStage {
  readonly type: 'derive'
  readonly step: DeriveStep
  /** The version that the step leads to. */
  readonly version: number
  /** The step as error messages name it. */
  readonly name: string
  readonly inputs: readonly Field[]
  readonly outputs: readonly Field[]
  readonly isInEntry: boolean
}

export interface EachStage {
  readonly type: 'each'
  /** The map. */
  readonly outputs: readonly [Field]
  /** Their fields start at the entry. `stagesFor` puts them in each entry of a document. */
  readonly stages: readonly Stage[]
}

/** A step that makes cells, with its fields resolved to stored keys. The other steps change only the layout. */
export type Stage = AddStage | DeriveStage | EachStage

/** A name that a step introduces. From that step on, an earlier field of the same name is hidden. */
export interface NewName {
  readonly step: Step
  /** The path of the hidden field, if this cell is one of its cells. */
  hides(cell: Cell): Path | undefined
}

/** Where a step stands among the others. */
export interface StepPlace {
  readonly version: number
  /** Makes the step's stored keys unique: `2.0` for the first step of version 2, and `2.0/1` for the second inside that. */
  readonly tag: string
  /** Names the `each` steps around it, for messages. */
  readonly within: string
}

export interface CompiledStep {
  readonly layout: Layout
  readonly stages: readonly Stage[]
  readonly newNames: readonly NewName[]
  readonly forItems: ItemStep
}

/** Throws if the step clashes with the layout that the steps before it have made. */
export function compileStep(before: Layout, step: Step, { version, tag, within }: StepPlace): CompiledStep {
  const name = `${nameStep(step)}${within} of version ${version}`
  const forItems = { step, name, version, inner: [] }
  const fieldIn = (layout: Layout, dotted: string): Field => Field.at(parsePath(dotted), layout, dotted)
  const newNames = newNamesOf(step).map((dotted): NewName => {
    const field = fieldIn(before, dotted)
    return { step, hides: (cell) => (field.owns(cell) ? parsePath(dotted) : undefined) }
  })
  const freeing = (paths: readonly string[]): Layout =>
    paths.reduce((next, path, at) => next.withFreshKey(parsePath(path), `${tag}.${at}`), before)
  const compiled = (layout: Layout, ...stages: Stage[]): CompiledStep => ({ layout, stages, newNames, forItems })

  switch (step.type) {
    case 'remove':
      return compiled(freeing([step.path]))
    case 'rename':
      return compiled(before.withRename(parsePath(step.from), parsePath(step.to), tag))
    case 'scale': {
      const [from, to] = [parsePath(step.from), parsePath(step.to)]
      return compiled((step.from === step.to ? before : before.withRename(from, to, tag)).withScale(to, step))
    }
    case 'add': {
      const field = fieldIn(before, step.path)
      // A default that cannot be stored must fail now, and not on every read.
      field.cellsFor(step.value, [], ZERO_STAMP, version)
      const around = step.createParents === false ? parsePath(step.path).slice(0, -1) : []
      const parent = around.length > 0 || within !== '' ? Field.at(around, before) : undefined
      const isPlain =
        within !== '' &&
        field.key.length === 1 &&
        field.roots.length === 1 &&
        parsePath(step.path).length === 1 &&
        typeof step.value !== 'object' &&
        !before.convertsWithin(parsePath(step.path))
      return compiled(before, {
        type: 'add',
        outputs: [field],
        value: step.value,
        parent,
        plainName: isPlain ? field.key[0] : undefined,
      })
    }
    case 'derive': {
      const layout = freeing([...step.from, ...step.to])
      const [inputs, outputs] = [
        step.from.map((path) => fieldIn(before, path)),
        step.to.map((path) => fieldIn(layout, path)),
      ]
      return compiled(layout, { type: 'derive', step, version, name, inputs, outputs, isInEntry: within !== '' })
    }
    case 'each': {
      const path = parsePath(step.path)
      const inner: CompiledStep[] = []
      for (const [at, one] of step.steps.entries()) {
        const place = { version, tag: `${tag}/${at}`, within: ` in ${nameStep(step)}${within}` }
        inner.push(compileStep(inner.at(-1)?.layout ?? before.inEntriesOf(path), one, place))
      }
      const itemSteps = inner.map((one) => one.forItems)
      const layout = before.withEntries(path, (inner.at(-1) as CompiledStep).layout, itemSteps)
      const map = fieldIn(layout, step.path)
      const stages = inner.flatMap((one) => one.stages)
      return {
        layout,
        stages: stages.length > 0 ? [{ type: 'each', outputs: [map], stages }] : [],
        newNames: inner.flatMap((one) => one.newNames).map((newName) => inEveryEntry(newName, path, map.key)),
        forItems: { ...forItems, inner: itemSteps },
      }
    }
  }
}

/**
 * The stages to run on one document, with those inside an `each` given once for every entry that has any of `cells()`.
 * That is asked as each `each` is reached, since the stages before it may have made more entries.
 */
export function* stagesFor(
  stages: readonly Stage[],
  cells: () => readonly Cell[],
  backwards = false,
  entry: Path = [],
): Generator<AddStage | DeriveStage> {
  for (const unplaced of backwards ? stages.toReversed() : stages) {
    const stage = inEntry(unplaced, entry)
    if (stage.type !== 'each') yield stage
    else for (const inner of entriesOf(stage, cells())) yield* stagesFor(stage.stages, cells, backwards, inner)
  }
}

/** The stored key of each entry or item that has any of these cells. */
export function entriesOf({ outputs: [{ key }] }: EachStage, cells: readonly Cell[]): Iterable<Path> {
  const entries = new Map<string, Path>()
  let last: string | undefined
  for (const { path } of cells) {
    const name = path[key.length]
    if (name === undefined || name === last || !isWithin(path, key)) continue
    last = name
    if (name[0] !== STORED_KEY_MARK || isItemKey(name))
      entries.set(name, path.length === key.length + 1 ? path : path.slice(0, key.length + 1))
  }
  return entries.values()
}

/** Every `derive`, once, whether or not it is inside an `each`. */
export function deriveStagesOf(stages: readonly Stage[]): DeriveStage[] {
  return stages.flatMap((stage) =>
    stage.type === 'each' ? deriveStagesOf(stage.stages) : stage.type === 'derive' ? stage : [],
  )
}

/** Whether a step inside an `each`, of a later version than this one, made any part of the stored key. */
export function isLaterEntryKey(stored: Path, version: number): boolean {
  return stored.some(
    (name) => name[0] === STORED_KEY_MARK && Number(/^(\d+)\.\d+\//.exec(name.slice(1))?.[1]) > version,
  )
}

export function overlap(a: Path, b: Path): boolean {
  return isWithin(a, b) || isWithin(b, a)
}

/** The stage with its fields in the entry that has this stored key. The key is empty outside an `each`. */
export function inEntry(stage: Stage, entry: Path): Stage {
  if (entry.length === 0) return stage
  const place = (field: Field): Field => field.inEntry(entry)
  if (stage.type === 'derive') return { ...stage, inputs: stage.inputs.map(place), outputs: stage.outputs.map(place) }
  const outputs = [place(stage.outputs[0])] as const
  return stage.type === 'add'
    ? { type: 'add', outputs, value: stage.value, parent: stage.parent?.inEntry(entry) }
    : { ...stage, outputs }
}

function inEveryEntry({ step, hides }: NewName, map: Path, key: Path): NewName {
  return {
    step,
    hides(cell) {
      const inner = isWithin(cell.path, key) ? hides({ ...cell, path: cell.path.slice(key.length + 1) }) : undefined
      return inner && [...map, cell.path[key.length] as string, ...inner]
    },
  }
}

function newNamesOf(step: Step): string[] {
  if ('path' in step) return []
  const sources = [step.from].flat().map(parsePath)
  return [step.to].flat().filter((target) => !sources.some((source) => overlap(source, parsePath(target))))
}
