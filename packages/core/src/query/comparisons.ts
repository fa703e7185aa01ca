import { fieldError } from '../values/check-value.ts'
import type { Path } from '../values/path.ts'
import { SORT_TAG, sortKey } from '../values/sort-key.ts'
import type { Value } from '../values/value.ts'
import { compareWithinType, typeOf } from './compare.ts'
import type { Condition, Constraint } from './condition.ts'
import { someAt, type Test } from './values-at.ts'

/** The field that an operator applies to. */
export interface Target {
  readonly path: Path
  /** False for an item under `$elemMatch`: an array there is a value, and not a list of them. */
  readonly opensArrays: boolean
}

/** Holds if the test does for the field, or for any item of it if it is an array. */
export function whereAny({ path, opensArrays }: Target, test: Test, constraints: Constraint[] = []): Condition {
  const opened: Test = opensArrays ? (value) => test(value) || (Array.isArray(value) && value.some(test)) : test
  return whereWhole(path, opened, constraints)
}

export function whereWhole(path: Path, test: Test, constraints: Constraint[] = []): Condition {
  return { matches: (document) => someAt(document, path, test), constraints }
}

/** `null` also stands for a missing field. */
export function oneOf(target: Target, operands: readonly Value[]): Condition {
  const wanted = operands.includes(null) ? [...operands, undefined] : operands
  const scalars = new Set(wanted.filter((operand) => !isComposite(operand)))
  const composites = new Set(wanted.filter(isComposite).map(sortKey))
  const test: Test = (value) =>
    isComposite(value) ? composites.size > 0 && composites.has(sortKey(value)) : scalars.has(value)
  // An index holds the items of an array, and so cannot find a whole one.
  const indexable = !operands.some(Array.isArray)
  return whereAny(target, test, indexable ? [{ path: target.path, points: wanted.map(sortKey) }] : [])
}

export function beyond(target: Target, operand: Value, side: 1 | -1, open: boolean): Condition {
  if (operand === null) return oneOf(target, open ? [] : [null])
  const test: Test = (value) => {
    const order = side * compareWithinType(value, operand)
    return open ? order > 0 : order >= 0
  }
  if (Array.isArray(operand)) return whereAny(target, test)
  const limit = { key: sortKey(operand), open }
  const endOfType = { key: SORT_TAG[typeOf(operand)], open: false }
  const [from, to] = side === 1 ? [limit, endOfType] : [endOfType, limit]
  return whereAny(target, test, [{ path: target.path, from, to }])
}

export function matching(target: Target, pattern: RegExp): Condition {
  // A string's key without its terminator starts the key of every string that starts with it.
  const start = { key: sortKey(literalStart(pattern)).slice(0, -1), open: false }
  const constraints = start.key === SORT_TAG.string ? [] : [{ path: target.path, from: start, to: start }]
  return whereAny(target, (value) => typeof value === 'string' && isMatch(pattern, value, target.path), constraints)
}

/** A pattern is compiled only as it first runs, and can run out of stack on a long string. */
function isMatch(pattern: RegExp, text: string, path: Path): boolean {
  try {
    return pattern.test(text)
  } catch {
    throw fieldError('INVALID_QUERY', path, 'has a $regex that is too large to run. Write a simpler one.')
  }
}

/** Text that every match must start with. Cautious: it may be less than the pattern demands. */
function literalStart({ source, flags }: RegExp): string {
  if (/[im]/.test(flags) || source.includes('|')) return ''
  return /^\^([\w -]+)(?![*?{])/.exec(source)?.[1] ?? ''
}

function isComposite(value: Value | undefined): boolean {
  return typeof value === 'object' && value !== null
}
