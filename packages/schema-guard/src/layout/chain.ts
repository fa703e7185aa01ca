import type { FieldRules } from '@fieldmesh/core'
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
  messageOf,
  type Path,
  unmarkTexts,
  type Value,
} from '@fieldmesh/core'
import { type CheckedSteps, checkSteps, invalidSchema } from '../steps/check-steps.ts'
import { nameStep, type Step, withInnerSteps } from '../steps/steps.ts'
import type { Field } from './field.ts'
import { Layout } from './layout.ts'
import { MergeRules } from './merge-rules.ts'
import { compileStep, deriveStagesOf, type NewName, overlap, type Stage } from './stages.ts'

/** All that is needed to read and write documents at one version. */
export interface Shape {
  readonly version: number
  readonly layout: Layout
  readonly stages: readonly Stage[]
  readonly rules: Pick<FieldRules, 'isList' | 'ranksAt'>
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
  readonly mergeRules: MergeRules
  readonly #shapes: Omit<Shape, 'rules'>[] = [{ version: 0, layout: Layout.PLAIN, stages: [] }]
  /** Whether it was learnt from a peer, and has a `derive` inside an `each`, which it then cannot run on an array. */
  readonly lacksItemFunctions: boolean
  readonly #newNames: (NewName & { readonly version: number })[] = []

  constructor(version: number, steps: CheckedSteps, mergeRules = MergeRules.NONE) {
    this.version = version
    this.mergeRules = mergeRules
    this.steps = steps
    let layout = Layout.PLAIN
    const stages: Stage[] = []
    for (const [number, list] of steps) {
      for (const [at, step] of list.entries()) {
        try {
          const compiled = compileStep(layout, step, { version: number, tag: `${number}.${at}`, within: '' })
          layout = compiled.layout
          stages.push(...compiled.stages)
          this.#newNames.push(...compiled.newNames.map((name) => ({ ...name, version: number })))
        } catch (error) {
          throw invalidSchema(`Migration ${number}, step ${at + 1}, ${nameStep(step)}: ${messageOf(error)}`)
        }
      }
      this.#shapes.push({ version: number, layout, stages: neededStages(stages, layout) })
    }
    this.lacksItemFunctions = deriveStagesOf(stages).some(({ isInEntry, step }) => isInEntry && !step.up)
  }

  /** Every step of every version, those inside an `each` included. */
  get allSteps(): Step[] {
    return withInnerSteps([...this.steps.values()].flat())
  }

  /** Whether it has lists, ranks or a step that release 0.1 does not know, so that such a device misreads its documents. */
  get isBeyondOldRelease(): boolean {
    const isNew = (step: Step): boolean =>
      step.type === 'each' || step.type === 'scale' || (step.type === 'add' && step.createParents === false)
    return !this.mergeRules.isEmpty || this.allSteps.some(isNew)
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
      return withInnerSteps([...steps.values()].flat()).some(hasFunctionNames)
        ? undefined
        : new Chain(data.version, steps, MergeRules.fromData(data))
    } catch {
      return undefined
    }
  }

  toData(): ChainData {
    const migrations = Array.from(this.steps, ([version, steps]) => [version, steps.map(stepData)])
    return { version: this.version, migrations: Object.fromEntries(migrations), ...this.mergeRules.toData() }
  }

  shapeAt(version: number): Shape {
    const { layout, stages } = this.#shapes.findLast((shape) => shape.version <= version) as Shape
    return { version, layout, stages, rules: this.mergeRules.isEmpty ? NO_RULES : this.#rulesAt(version, layout) }
  }

  /** A write at an earlier version makes no lists, since its readers may not know them. It does compare by rank. */
  #rulesAt(version: number, layout: Layout): Shape['rules'] {
    const { mergeRules } = this
    const latest = (this.#shapes.at(-1) as Shape).layout
    return {
      isList: version >= this.version && mergeRules.hasLists ? mergeRules.isList : undefined,
      ranksAt: (path) => mergeRules.ranksAt(latest.nameOf(layout.storedKey(path)) ?? []),
    }
  }

  /** Whether a `derive` makes any part of the top-level field that has this name in some version. */
  derives(name: string): boolean {
    return this.#shapes.some((shape) => makes(shape, name, (stage) => deriveStagesOf([stage]).length > 0))
  }

  /**
   * The stored key of a top-level field, if it holds no list or ranked field, and no step gives it a value, converts it, or
   * moves anything within it. With
   * `inEveryVersion`, it must also be the same field whichever version a document is read in.
   */
  plainKeyOf(name: string, inEveryVersion: boolean): string | undefined {
    if (this.mergeRules.concerns(name)) return undefined
    const keys = this.#shapes.slice(inEveryVersion ? 0 : -1).map((shape) => {
      const [key, ...others] = shape.layout.storedRoots([name])
      const isPlain =
        key?.length === 1 &&
        others.length === 0 &&
        !makes(shape, name, () => true) &&
        !shape.layout.convertsWithin([name])
      return isPlain ? key[0] : undefined
    })
    return keys.every((key) => key === keys[0]) ? keys[0] : undefined
  }

  /**
   * Refuses a write at an old version to a name that a later step introduces, because that step would hide the write.
   */
  refuseShadowed(written: readonly Cell[], version: number): void {
    for (const { version: later, hides, step } of this.#newNames) {
      const hidden = later > version && written.find((cell) => !cell.removed && cell.kind !== Kind.base && hides(cell))
      if (!hidden) continue
      const fault = `is a name from version ${later}, made by ${nameStep(step)}, but this write is at version ${version}.`
      throw fieldError(
        'INVALID_VALUE',
        hides(hidden) as Path,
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
        const change =
          isName === wasName
            ? `${isName}, has ${DIFFERENCES[is?.type as string]}`
            : `was ${wasName} and is now ${isName}`
        return `migration ${version}, step ${at + 1}, ${change}`
      }
    }
    return undefined
  }
}

const NO_RULES = {}

/** How two steps with the same name can differ. */
const DIFFERENCES: Record<string, string> = {
  add: 'another default',
  scale: 'other decimals',
  each: 'other steps inside it',
}

function makes({ layout, stages }: Omit<Shape, 'rules'>, name: string, counts: (stage: Stage) => boolean): boolean {
  const roots = layout.storedRoots([name])
  const outputs = stages.flatMap((stage) => (counts(stage) ? stage.outputs : []))
  return outputs.some((field) => field.roots.some((output) => roots.some((root) => overlap(root, output))))
}

/** Leaves out each `derive` or `each` whose outputs nothing uses any more, so that its failure cannot quarantine a document. */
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

/**
 * A chain is stored in an array, which cannot contain a text. So a default has plain strings, and `texts` lists their
 * paths.
 */
function stepData(step: Step): Fields {
  if (step.type === 'derive') return { type: step.type, from: [...step.from], to: [...step.to] }
  if (step.type === 'each') return { ...step, steps: step.steps.map(stepData) }
  if (step.type !== 'add') return { ...step }
  const { value, texts } = unmarkTexts(step.value)
  return { ...step, value, ...(texts.length > 0 && { texts: texts.map((path) => [...path]).sort(comparePaths) }) }
}

function stepOfData({ texts, ...step }: Fields): Fields {
  if (step.type === 'each') return { ...step, steps: (step.steps as Fields[]).map(stepOfData) }
  return texts ? { ...step, value: markTexts(step.value as Value, texts as string[][]) } : step
}

function hasFunctionNames(step: Step): boolean {
  return step.type === 'derive' && (step.up !== undefined || step.down !== undefined)
}
