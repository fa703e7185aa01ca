import {
  ANY_ENTRY,
  BOOLEAN,
  COUNT,
  checkOptions,
  checkPath,
  checkValue,
  comparePaths,
  describe,
  FieldmeshError,
  formatPath,
  isPlainObject,
  isReservedField,
  isWithin,
  messageOf,
  type OptionRule,
  type Path,
  parsePath,
  quotePath,
} from '@fieldmesh/core'
import { type AddStep, type DeriveStep, nameStep, type ScaleStep, type Step } from './steps.ts'

export function invalidSchema(message: string): FieldmeshError {
  return new FieldmeshError('INVALID_SCHEMA', message)
}

/** The steps of each version that has any, in rising order. */
export type CheckedSteps = ReadonlyMap<number, readonly Step[]>

/** Checks each step, and that none clashes with one before it. Errors name the step. */
export function checkSteps(migrations: Readonly<Record<string, unknown>>): CheckedSteps {
  const checked = new Map<number, Step[]>()
  const names = new Names()
  for (const version of Object.keys(migrations)
    .map(Number)
    .sort((a, b) => a - b)) {
    const steps = migrations[version]
    if (!Array.isArray(steps))
      throw invalidSchema(`Migration ${version} must be an array of steps, not ${describe(steps)}.`)
    names.beginVersion()
    const list = checkList(steps, names, [], `Migration ${version}, `)
    if (list.length > 0) checked.set(version, list)
  }
  return checked
}

/** `outer` leads to the entry that the steps are inside, if they are. */
function checkList(steps: readonly unknown[], names: Names, outer: Path, context: string): Step[] {
  return Array.from(steps, (step, at) => {
    try {
      const copy = checkStep(step, names, outer)
      names.apply(copy, outer)
      return copy
    } catch (error) {
      const name = isStep(step) ? `, ${nameStep(step)}` : ''
      throw invalidSchema(`${context}step ${at + 1}${name}: ${messageOf(error)}`)
    }
  })
}

function isStep(step: unknown): step is Step {
  return isPlainObject(step) && ['add', 'rename', 'remove', 'derive', 'scale', 'each'].includes(step.type as string)
}

function checkStep(step: unknown, names: Names, outer: Path): Step {
  if (!isStep(step))
    throw invalidSchema(`it is ${describe(step)}. Make steps with add, rename, remove, derive, scale or each.`)
  switch (step.type) {
    case 'add':
      return checkAdd(step, outer)
    case 'remove':
      return { type: 'remove', path: step.path }
    case 'rename':
      if (step.from === step.to) throw invalidSchema('it renames a field to itself.')
      return { type: 'rename', from: step.from, to: step.to }
    case 'derive':
      return checkDerive(step, outer)
    case 'scale':
      return checkScale(step)
    case 'each': {
      const path = stepPath(step.path, outer)
      if (!Array.isArray(step.steps) || step.steps.length === 0)
        throw invalidSchema('it needs an array of one or more steps.')
      return {
        type: 'each',
        path: step.path,
        steps: checkList(step.steps, names.inEntriesOf(path), [...outer, ...path, ANY_ENTRY], ''),
      }
    }
  }
}

function checkAdd({ type, path, value, createParents, ...unknown }: AddStep, outer: Path): Step {
  checkOptions('add', { createParents, ...unknown }, { createParents: BOOLEAN })
  const checked = checkValue(value, [...outer, ...stepPath(path, outer)])
  return { type, path, value: checked, ...(createParents === false && { createParents }) }
}

/** A float has no more decimal digits than this that are worth keeping. */
const DECIMALS: OptionRule = ['a whole number from 0 to 15', (value) => COUNT[1](value) && (value as number) <= 15]

function checkScale({ type, from, to, factor, decimals, ...unknown }: ScaleStep): Step {
  checkOptions('scale', { decimals, ...unknown }, { decimals: DECIMALS })
  if (typeof factor !== 'number' || !Number.isFinite(factor) || factor === 0)
    throw invalidSchema(`the factor must be a finite number other than 0, not ${describe(factor)}.`)
  return { type, from, to, factor, ...(decimals !== undefined && { decimals }) }
}

function checkDerive(step: DeriveStep, outer: Path): Step {
  const { type, from, to, up, down, ...unknown } = step
  if (Object.keys(unknown).length > 0) throw invalidSchema(`derive has no option "${Object.keys(unknown)[0]}".`)
  for (const list of [from, to]) {
    if (!Array.isArray(list) || list.length === 0)
      throw invalidSchema('"from" and "to" must each list one or more paths.')
    const paths = list.map((dotted) => stepPath(dotted, outer)).sort(comparePaths)
    const overlap = paths.find((path, at) => at > 0 && isWithin(path, paths[at - 1] as Path))
    if (overlap) throw invalidSchema(`it lists ${quotePath(overlap)} twice, or inside another of its paths.`)
  }
  return { type, from: [...from], to: [...to], up, down }
}

function stepPath(dotted: unknown, outer: Path): Path {
  if (typeof dotted !== 'string') throw invalidSchema(`a path must be a string, not ${describe(dotted)}.`)
  const path = parsePath(dotted)
  checkPath([...outer, ...path])
  if (path.includes('')) throw invalidSchema(`"${dotted}" has an empty name.`)
  if (outer.length === 0 && isReservedField(path[0]))
    throw invalidSchema(`"${path[0]}" is reserved, and cannot be migrated.`)
  return path
}

/** The names that the steps so far have made or freed. Nothing is known of a field that no step mentions. */
class Names {
  #made: Path[] = []
  /** The names that the current version has freed. A later version may use such a name again without any step. */
  #freed: Path[] = []

  /** The names inside the entries of each map that `each` has been run on, by its dotted path. */
  readonly #inEntries = new Map<string, Names>()

  beginVersion(): void {
    this.#freed = []
    for (const inner of this.#inEntries.values()) inner.beginVersion()
  }

  inEntriesOf(path: Path): Names {
    this.#checkNotFreed(path)
    const inner = this.#inEntries.get(formatPath(path)) ?? new Names()
    this.#inEntries.set(formatPath(path), inner)
    return inner
  }

  apply(step: Step, outer: Path): void {
    if (step.type === 'each') return
    const taken = step.type === 'add' ? [] : step.type === 'remove' ? [step.path] : [step.from].flat()
    const made = step.type === 'remove' ? [] : step.type === 'add' ? [step.path] : [step.to].flat()
    for (const dotted of taken) this.#take(stepPath(dotted, outer))
    for (const dotted of made) this.#make(stepPath(dotted, outer))
  }

  #checkNotFreed(path: Path): void {
    const remade = this.#made.some((made) => isWithin(path, made) || isWithin(made, path))
    if (!remade && this.#freed.some((freed) => isWithin(path, freed))) {
      throw invalidSchema(`an earlier step of this version has already renamed or removed ${quotePath(path)}.`)
    }
  }

  #take(path: Path): void {
    this.#checkNotFreed(path)
    for (const dotted of this.#inEntries.keys()) if (isWithin(parsePath(dotted), path)) this.#inEntries.delete(dotted)
    this.#made = this.#made.filter((made) => !isWithin(made, path))
    this.#freed.push(path)
  }

  #make(path: Path): void {
    const clash = this.#made.find((made) => isWithin(made, path))
    if (clash) throw invalidSchema(`an earlier step already made ${quotePath(clash)}. Rename or remove that first.`)
    this.#made.push(path)
  }
}
