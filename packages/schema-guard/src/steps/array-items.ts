import {
  copyValue,
  equalValues,
  type Fields,
  fieldError,
  fieldOf,
  isMap,
  matchItems,
  messageOf,
  type Path,
  parsePath,
  quotePath,
  unmarkTexts,
  type Value,
  valueAt,
} from '@fieldmesh/core'
import { runStep, type StepValues } from './run-step.ts'
import { scaleDown, scaleUp } from './scale.ts'
import type { Step } from './steps.ts'

// An array is one cell, so `each` cannot give its items cells and stored keys of their own. The array stays stored as the
// first version wrote it. A read runs the steps on a copy of each item, and a write undoes them.

/** A step inside an `each`. */
export interface ItemStep {
  readonly step: Step
  /** As error messages name it. */
  readonly name: string
  /** The version that it leads to. */
  readonly version: number
  /** Those inside it, if it is an `each` too. */
  readonly inner: readonly ItemStep[]
}

/** What went wrong as steps were run. The steps that follow are run all the same. */
export interface Outcome {
  /** The error of the first step that failed. */
  failure?: Error
  /** The version of the first `derive` that had to run but has no function, because it was learnt from a peer. */
  stuckAt?: number
  /** For the checks of a definition: hears what each `derive` is given inside an array. */
  readonly onDerive?: (name: string, inputs: StepValues) => void
}

/** Changes the items in place. An item that is not an object has no fields to migrate. */
export function migrateItems(items: Value | undefined, steps: readonly ItemStep[], path: Path, outcome: Outcome): void {
  for (const [key, item] of objectsIn(items)) {
    for (const step of steps) {
      try {
        runUp(item, step, [...path, key], outcome)
      } catch (error) {
        outcome.failure ??= error as Error
      }
    }
  }
}

/**
 * The array to store, so that it reads as `written`. Only what has changed in an item is written over its stored form, so
 * that it loses neither the fields that this version hides nor the digits that it rounds away.
 */
export function storedItems(
  written: readonly Value[],
  stored: Value | undefined,
  steps: readonly ItemStep[],
  path: Path,
): Value[] {
  const earlier = Array.isArray(stored) ? stored : []
  const read = copyValue(earlier)
  migrateItems(read, steps, path, {})
  const { formerIndexes } = matchItems(read, written)
  const matched = new Set(formerIndexes)
  return written.map((item, at) => {
    if (!isMap(item)) return item
    const itemPath = [...path, String(at)]
    const formerIndex = formerIndexes[at] ?? (!matched.has(at) && differsInOneField(read[at], item) ? at : -1)
    const [before, storedBefore] = [read[formerIndex], earlier[formerIndex] as Value]
    if (equalValues(before, item)) return storedBefore
    const after = checkedUndo(item, steps, itemPath)
    try {
      return isMap(before) ? (withChanges(storedBefore, checkedUndo(before, steps, itemPath), after) as Value) : after
    } catch {
      // This write repairs an item that the steps could not convert.
      return after
    }
  })
}

function differsInOneField(a: Value | undefined, b: Fields): boolean {
  return (
    isMap(a) &&
    Object.keys({ ...a, ...b }).filter((name) => !equalValues(fieldOf(a, name), fieldOf(b, name))).length === 1
  )
}

/** `value`, with the changes that lead from `before` to `after`. */
function withChanges(value: Value | undefined, before: Value | undefined, after: Value | undefined): Value | undefined {
  if (equalValues(before, after)) return value
  if (Array.isArray(value) && Array.isArray(before) && Array.isArray(after) && value.length === before.length) {
    const { formerIndexes } = matchItems(before, after)
    return after.map((item, at) => {
      const formerIndex = formerIndexes[at] ?? (isMap(item) && differsInOneField(before[at], item) ? at : undefined)
      return formerIndex === undefined ? item : (withChanges(value[formerIndex], before[formerIndex], item) as Value)
    })
  }
  if (!isMap(value) || !isMap(before) || !isMap(after)) return after
  const changed: Fields = {}
  for (const name of Object.keys({ ...value, ...after })) {
    const inner = withChanges(fieldOf(value, name), fieldOf(before, name), fieldOf(after, name))
    if (inner !== undefined) changed[name] = inner
  }
  return changed
}

function checkedUndo(item: Fields, steps: readonly ItemStep[], path: Path): Fields {
  const stored = copyValue(item)
  for (const step of steps.toReversed()) runDown(stored, step, path)
  const readBack = copyValue(stored)
  for (const step of steps) runUp(readBack, step, path, {})
  const lost = firstLost(item, readBack, path)
  if (!lost) return stored
  const cause =
    'An array is stored in the names of its first version, and its steps cannot give this value back from those.'
  throw fieldError(
    'INVALID_VALUE',
    lost,
    `would not read back as it was written. ${cause} Keep such items in an object, keyed by id.`,
  )
}

function runUp(item: Fields, { step, name, version, inner }: ItemStep, path: Path, outcome: Outcome): void {
  if (step.type === 'remove') take(item, step.path)
  if (step.type === 'rename') place(item, step.to, take(item, step.from), path)
  if (step.type === 'scale') moveConverting(item, step.from, step.to, path, (value, at) => scaleUp(value, step, at))
  if (step.type === 'each')
    migrateItems(valueAt(item, parsePath(step.path)), inner, [...path, ...parsePath(step.path)], outcome)
  if (step.type === 'add') {
    const field = parsePath(step.path)
    const hasPlace = step.createParents !== false || isMap(valueAt(item, field.slice(0, -1)))
    if (hasPlace && valueAt(item, field) === undefined) place(item, step.path, copyValue(step.value), path)
  }
  if (step.type !== 'derive') return
  const inputs = takeAll(item, step.from)
  const hasInputs = Object.keys(inputs).length > 0
  if (hasInputs) outcome.onDerive?.(name, copyValue(inputs))
  if (hasInputs && !step.up) outcome.stuckAt = Math.min(outcome.stuckAt ?? version, version)
  const outputs = step.up && runStep({ step, name }, 'up', inputs)
  for (const dotted of step.to) place(item, dotted, outputs?.get(dotted), path)
}

function runDown(item: Fields, { step, name, inner }: ItemStep, path: Path): void {
  if (step.type === 'add' && equalValues(valueAt(item, parsePath(step.path)), step.value)) take(item, step.path)
  if (step.type === 'rename') place(item, step.from, take(item, step.to), path)
  if (step.type === 'scale') moveConverting(item, step.to, step.from, path, (value, at) => scaleDown(value, step, at))
  if (step.type === 'each') {
    const field = parsePath(step.path)
    for (const [key, entry] of objectsIn(valueAt(item, field)))
      for (const one of inner.toReversed()) runDown(entry, one, [...path, ...field, key])
  }
  if (step.type !== 'derive') return
  const outputs = takeAll(item, step.to)
  if (!step.down && Object.keys(outputs).length > 0)
    throw fieldError(
      'INVALID_VALUE',
      path,
      `is in an array, so it can be written only by an app that has a "down" for ${name}.`,
    )
  try {
    const inputs = runStep({ step, name }, 'down', outputs)
    for (const dotted of step.from) place(item, dotted, inputs.get(dotted), path)
  } catch (error) {
    throw fieldError('VALIDATION_FAILED', path, `cannot be stored: ${messageOf(error)}`)
  }
}

function objectsIn(items: Value | undefined): [key: string, item: Fields][] {
  if (!Array.isArray(items) && !isMap(items)) return []
  return Object.entries(items).filter((entry): entry is [string, Fields] => isMap(entry[1]))
}

/** If the value cannot be converted, it is moved as it is, so that the quarantine can show it. */
function moveConverting(
  item: Fields,
  from: string,
  to: string,
  path: Path,
  convert: (value: Value, at: Path) => Value,
): void {
  let value = take(item, from)
  try {
    if (value !== undefined) value = convert(value, [...path, ...parsePath(from)])
  } finally {
    place(item, to, value, path)
  }
}

function take(item: Fields, dotted: string): Value | undefined {
  const field = parsePath(dotted)
  const [parent, name] = [valueAt(item, field.slice(0, -1)), field.at(-1) as string]
  if (!isMap(parent)) return undefined
  const value = fieldOf(parent, name)
  delete parent[name]
  return value
}

function takeAll(item: Fields, paths: readonly string[]): StepValues {
  const values: StepValues = {}
  for (const dotted of paths) {
    const value = take(item, dotted)
    if (value !== undefined) values[dotted] = value
  }
  return values
}

/** `undefined` removes the field. An array cannot hold a text, so one becomes a string. */
function place(item: Fields, dotted: string, value: Value | undefined, path: Path): void {
  if (value === undefined) return void take(item, dotted)
  const field = parsePath(dotted)
  let parent = item
  for (const name of field.slice(0, -1)) {
    if (!Object.hasOwn(parent, name)) parent[name] = {}
    const next = parent[name]
    if (!isMap(next))
      throw fieldError(
        'INVALID_VALUE',
        [...path, ...field],
        `cannot be made, since ${quotePath([name])} is not an object`,
      )
    parent = next
  }
  parent[field.at(-1) as string] = unmarkTexts(value).value
}

/** Defaults may be added on the way back, and arithmetic there and back may move the last digits of a number. */
function firstLost(written: Value, read: Value | undefined, path: Path): Path | undefined {
  if (typeof written === 'number' && typeof read === 'number')
    return Math.abs(written - read) <= 1e-12 * Math.abs(written) ? undefined : path
  const areArrays = Array.isArray(written) && Array.isArray(read) && written.length === read.length
  if (!areArrays && !(isMap(written) && isMap(read))) return equalValues(written, read) ? undefined : path
  for (const [name, inner] of Object.entries(written as Fields)) {
    const lost = firstLost(inner, fieldOf(read as Fields, name), [...path, name])
    if (lost) return lost
  }
  return undefined
}
