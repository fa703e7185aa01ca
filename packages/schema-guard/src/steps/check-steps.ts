import {
  checkPath,
  checkValue,
  comparePaths,
  describe,
  FieldmeshError,
  isPlainObject,
  isReservedField,
  isWithin,
  messageOf,
  type Path,
  parsePath,
  quotePath,
} from '@fieldmesh/core'
import { nameStep, type Step } from './steps.ts'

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
    const list = Array.from(steps, (step, at) => {
      try {
        const copy = checkStep(step)
        names.apply(copy)
        return copy
      } catch (error) {
        const name = isStep(step) ? `, ${nameStep(step)}` : ''
        throw invalidSchema(`Migration ${version}, step ${at + 1}${name}: ${messageOf(error)}`)
      }
    })
    if (list.length > 0) checked.set(version, list)
  }
  return checked
}

function isStep(step: unknown): step is Step {
  return isPlainObject(step) && ['add', 'rename', 'remove', 'derive'].includes(step.type as string)
}

function checkStep(step: unknown): Step {
  if (!isStep(step)) throw invalidSchema(`it is ${describe(step)}. Make steps with add, rename, remove or derive.`)
  if (step.type === 'add') return { type: 'add', path: step.path, value: checkValue(step.value, stepPath(step.path)) }
  if (step.type === 'remove') return { type: 'remove', path: step.path }
  if (step.type === 'rename') {
    if (step.from === step.to) throw invalidSchema('it renames a field to itself.')
    return { type: 'rename', from: step.from, to: step.to }
  }
  const { type, from, to, up, down, ...unknown } = step
  if (Object.keys(unknown).length > 0) throw invalidSchema(`derive has no option "${Object.keys(unknown)[0]}".`)
  for (const list of [from, to]) {
    if (!Array.isArray(list) || list.length === 0)
      throw invalidSchema('"from" and "to" must each list one or more paths.')
    const paths = list.map(stepPath).sort(comparePaths)
    const overlap = paths.find((path, at) => at > 0 && isWithin(path, paths[at - 1] as Path))
    if (overlap) throw invalidSchema(`it lists ${quotePath(overlap)} twice, or inside another of its paths.`)
  }
  return { type, from: [...from], to: [...to], up, down }
}

function stepPath(dotted: unknown): Path {
  if (typeof dotted !== 'string') throw invalidSchema(`a path must be a string, not ${describe(dotted)}.`)
  const path = parsePath(dotted)
  checkPath(path)
  if (path.includes('')) throw invalidSchema(`"${dotted}" has an empty name.`)
  if (isReservedField(path[0])) throw invalidSchema(`"${path[0]}" is reserved, and cannot be migrated.`)
  return path
}

/** The names that the steps so far have made or freed. Nothing is known of a field that no step mentions. */
class Names {
  #made: Path[] = []
  /** The names that the current version has freed. A later version may use such a name again without any step. */
  #freed: Path[] = []

  beginVersion(): void {
    this.#freed = []
  }

  apply(step: Step): void {
    const taken = step.type === 'add' ? [] : step.type === 'remove' ? [step.path] : [step.from].flat()
    const made = step.type === 'remove' ? [] : step.type === 'add' ? [step.path] : [step.to].flat()
    for (const path of taken.map(stepPath)) this.#take(path)
    for (const path of made.map(stepPath)) this.#make(path)
  }

  #take(path: Path): void {
    const remade = this.#made.some((made) => isWithin(path, made) || isWithin(made, path))
    if (!remade && this.#freed.some((freed) => isWithin(path, freed))) {
      throw invalidSchema(`an earlier step of this version has already renamed or removed ${quotePath(path)}.`)
    }
    this.#made = this.#made.filter((made) => !isWithin(made, path))
    this.#freed.push(path)
  }

  #make(path: Path): void {
    const clash = this.#made.find((made) => isWithin(made, path))
    if (clash) throw invalidSchema(`an earlier step already made ${quotePath(clash)}. Rename or remove that first.`)
    this.#made.push(path)
  }
}
