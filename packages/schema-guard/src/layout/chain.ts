import {
  type Cell,
  comparePaths,
  equalValues,
  type Fields,
  fieldError,
  isFields,
  isSchemaVersion,
  isWithin,
  Kind,
  markTexts,
  type Path,
  parsePath,
  unmarkTexts,
  type Value,
} from '@fieldmesh/core'
import { type CheckedSteps, checkSteps } from '../steps/check-steps.ts'
import { type DeriveStep, nameStep, type Step } from '../steps/steps.ts'
import { Field } from './field.ts'
import { Layout } from './layout.ts'

export interface AddStage {
  readonly type: 'add'
  readonly outputs: readonly [Field]
  readonly value: Value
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
}

/** A step that makes cells, with its fields resolved to stored keys. A rename or a removal changes only the layout. */
export type Stage = AddStage | DeriveStage

/** All that is needed to read and write documents at one version. */
export interface Shape {
  readonly version: number
  readonly layout: Layout
  readonly stages: readonly Stage[]
}

/** A chain without its functions, as plain data that can be stored and sent to peers. */
export interface ChainData extends Fields {
  version: number
  migrations: Fields
}

/** The steps from version 0 up to one version, and the shape of each version on the way. */
export class Chain {
  readonly version: number
  readonly steps: CheckedSteps
  readonly #shapes: Shape[] = [{ version: 0, layout: Layout.PLAIN, stages: [] }]
  /** Each name that a rename or a derive introduces. From that step on, an earlier field of the same name is hidden. */
  readonly #takenOver: { readonly version: number; readonly field: Field; readonly step: Step }[] = []

  constructor(version: number, steps: CheckedSteps) {
    this.version = version
    this.steps = steps
    let layout = Layout.PLAIN
    const stages: Stage[] = []
    for (const [number, list] of steps) {
      for (const [at, step] of list.entries()) {
        const before = layout
        layout = layoutAfter(before, step, `${number}.${at}`)
        for (const target of newNamesOf(step))
          this.#takenOver.push({ version: number, field: new Field(target, before), step })
        if (step.type === 'add')
          stages.push({ type: 'add', outputs: [new Field(step.path, layout)], value: step.value })
        if (step.type !== 'derive') continue
        const inputs = step.from.map((path) => new Field(path, before))
        const outputs = step.to.map((path) => new Field(path, layout))
        stages.push({
          type: 'derive',
          step,
          version: number,
          name: `${nameStep(step)} of version ${number}`,
          inputs,
          outputs,
        })
      }
      this.#shapes.push({ version: number, layout, stages: neededStages(stages, layout) })
    }
  }

  /** Gives `undefined` if the data is not a valid chain. It may have come from a faulty peer. */
  static fromData(data: Value | undefined): Chain | undefined {
    if (!isFields(data) || !isSchemaVersion(data.version) || !isFields(data.migrations)) return undefined
    try {
      const lists = Object.entries(data.migrations).map(([version, list]) => [
        version,
        (list as Fields[]).map(stepOfData),
      ])
      const steps = checkSteps(Object.fromEntries(lists))
      return [...steps.values()].flat().some(hasFunctionNames) ? undefined : new Chain(data.version, steps)
    } catch {
      return undefined
    }
  }

  toData(): ChainData {
    const migrations = Array.from(this.steps, ([version, steps]) => [version, steps.map(stepData)])
    return { version: this.version, migrations: Object.fromEntries(migrations) }
  }

  shapeAt(version: number): Shape {
    return { ...(this.#shapes.findLast((shape) => shape.version <= version) as Shape), version }
  }

  /** Whether a `derive` makes any part of the top-level field that has this name in some version. */
  derives(name: string): boolean {
    return this.#shapes.some((shape) => makes(shape, name, 'derive'))
  }

  /**
   * The stored key of a top-level field, if no step gives it a value or moves anything within it. With
   * `inEveryVersion`, it must also be the same field whichever version a document is read in.
   */
  plainKeyOf(name: string, inEveryVersion: boolean): string | undefined {
    const keys = this.#shapes.slice(inEveryVersion ? 0 : -1).map((shape) => {
      const [key, ...others] = shape.layout.storedRoots([name])
      const isPlain = key?.length === 1 && others.length === 0 && !makes(shape, name, 'add', 'derive')
      return isPlain ? key[0] : undefined
    })
    return keys.every((key) => key === keys[0]) ? keys[0] : undefined
  }

  /**
   * Refuses a write at an old version to a name that a later step introduces, because that step would hide the write.
   */
  refuseShadowed(written: readonly Cell[], version: number): void {
    for (const { version: later, field, step } of this.#takenOver) {
      if (later <= version || !written.some((cell) => !cell.removed && cell.kind !== Kind.base && field.owns(cell)))
        continue
      const fault = `is a name from version ${later}, made by ${nameStep(step)}, but this write is at version ${version}.`
      throw fieldError(
        'INVALID_VALUE',
        parsePath(field.dotted),
        `${fault} Use that version's names, give schema_version, or release() the document first.`,
      )
    }
  }

  /** Describes the first step in which this chain differs from a released one, among the versions that both have. */
  departureFrom(released: Chain): string | undefined {
    const shared = Math.min(this.version, released.version)
    const versions = [...this.steps.keys(), ...released.steps.keys()].filter((version) => version <= shared)
    for (const version of versions.sort((a, b) => a - b)) {
      const [now = [], then = []] = [this.steps.get(version), released.steps.get(version)]
      for (let at = 0; at < Math.max(now.length, then.length); at++) {
        const [is, was] = [now[at], then[at]]
        if (is && was && equalValues(stepData(is), stepData(was))) continue
        const [isName, wasName] = [is, was].map((step) => (step ? nameStep(step) : 'nothing'))
        const change = isName === wasName ? `${isName}, has another default` : `was ${wasName} and is now ${isName}`
        return `migration ${version}, step ${at + 1}, ${change}`
      }
    }
    return undefined
  }
}

function makes({ layout, stages }: Shape, name: string, ...types: Stage['type'][]): boolean {
  const roots = layout.storedRoots([name])
  const outputs = stages.flatMap((stage) => (types.includes(stage.type) ? stage.outputs : []))
  return outputs.some((field) => field.roots.some((output) => roots.some((root) => overlap(root, output))))
}

function newNamesOf(step: Step): string[] {
  if (step.type !== 'rename' && step.type !== 'derive') return []
  const sources = [step.from].flat().map(parsePath)
  return [step.to].flat().filter((target) => !sources.some((source) => overlap(source, parsePath(target))))
}

/** Leaves out each `derive` whose outputs nothing uses any more, so that its failure cannot quarantine a document. */
function neededStages(stages: readonly Stage[], layout: Layout): Stage[] {
  const needed: Stage[] = []
  const named = layout.storedRoots([])
  for (const stage of stages.toReversed()) {
    const read = needed.flatMap((later) => (later.type === 'derive' ? later.inputs.flatMap(({ roots }) => roots) : []))
    const isUsed = ({ key }: Field): boolean =>
      layout.nameOf(key) !== undefined ||
      named.some((other) => isWithin(other, key)) ||
      read.some((other) => overlap(other, key))
    if (stage.type === 'add' || stage.outputs.some(isUsed)) needed.unshift(stage)
  }
  return needed
}

function overlap(a: Path, b: Path): boolean {
  return isWithin(a, b) || isWithin(b, a)
}

function layoutAfter(layout: Layout, step: Step, tag: string): Layout {
  if (step.type === 'add') return layout
  if (step.type === 'rename') return layout.withRename(parsePath(step.from), parsePath(step.to), tag)
  const freed = step.type === 'remove' ? [step.path] : [...step.from, ...step.to]
  return freed.reduce((next, path, at) => next.withFreshKey(parsePath(path), `${tag}.${at}`), layout)
}

/**
 * A chain is stored in an array, which cannot contain a text. So a default has plain strings, and `texts` lists their
 * paths.
 */
function stepData(step: Step): Fields {
  if (step.type === 'derive') return { type: step.type, from: [...step.from], to: [...step.to] }
  if (step.type !== 'add') return { ...step }
  const { value, texts } = unmarkTexts(step.value)
  return { ...step, value, ...(texts.length > 0 && { texts: texts.map((path) => [...path]).sort(comparePaths) }) }
}

function stepOfData({ texts, ...step }: Fields): Fields {
  return texts ? { ...step, value: markTexts(step.value as Value, texts as string[][]) } : step
}

function hasFunctionNames(step: Step): boolean {
  return step.type === 'derive' && (step.up !== undefined || step.down !== undefined)
}
