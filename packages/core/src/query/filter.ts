import { MAX_DEPTH } from '../limits.ts'
import { fieldError } from '../values/check-value.ts'
import { type Path, positionOf } from '../values/path.ts'
import { describe, isFields, isPlainObject } from '../values/value.ts'
import { beyond, matching, oneOf, type Target, whereAny, whereWhole } from './comparisons.ts'
import { allOf, anyOf, type Condition, not } from './condition.ts'
import { checkExtent } from './extent.ts'
import { isRegExp, listOperand, literal, patternOperand, plainLiteral, typeOperand, wrongOperand } from './operands.ts'
import { invalidQuery, queryPath } from './query-error.ts'

// The general MongoDB matchers order strings by UTF-16, cannot escape a dot, and find inherited properties. An index
// must agree with the matcher exactly, so this one is built on the same comparisons as the sort keys.

const LOGIC: Record<string, (conditions: Condition[]) => Condition> = {
  $and: allOf,
  $or: anyOf,
  $nor: (conditions) => not(anyOf(conditions)),
}

interface Use extends Target {
  readonly operator: string
  readonly operand: unknown
  readonly siblings: Record<string, unknown>
  readonly depth: number
}

const OPERATORS: Record<string, (use: Use) => Condition> = {
  $eq: (use) => oneOf(use, [literal(use.operand, use.path)]),
  $ne: (use) => not(oneOf(use, [literal(use.operand, use.path)])),
  $gt: (use) => compared(use, 1, true),
  $gte: (use) => compared(use, 1, false),
  $lt: (use) => compared(use, -1, true),
  $lte: (use) => compared(use, -1, false),
  $in: among,
  $nin: (use) => not(among(use)),
  $type: (use) => whereAny(use, typeOperand(use.operand, use.path)),
  $regex: (use) => matching(use, patternOperand(use.operand, use.siblings.$options, use.path)),

  $exists({ path, operand }) {
    if (typeof operand !== 'boolean' && operand !== 0 && operand !== 1) {
      throw wrongOperand(path, '$exists', 'true or false', operand)
    }
    const exists = whereWhole(path, (value) => value !== undefined)
    return operand ? exists : not(exists)
  },

  $not(use) {
    if (!isRegExp(use.operand) && !hasOperators(use.operand)) {
      throw wrongOperand(use.path, '$not', 'operators or a RegExp. To exclude a value, use $ne', use.operand)
    }
    return not(compileField(use, use.operand, use.depth + 1))
  },

  $all(use) {
    const items = listOperand(use.operand, use.path, '$all')
    return items.length > 0 ? allOf(items.map((item) => compileField(use, item, use.depth + 1))) : oneOf(use, [])
  },

  $size({ path, operand }) {
    if (!Number.isInteger(operand) || (operand as number) < 0)
      throw wrongOperand(path, '$size', 'a whole number', operand)
    return whereWhole(path, (value) => Array.isArray(value) && value.length === operand)
  },

  $elemMatch({ path, opensArrays, operand, depth }) {
    if (!isPlainObject(operand)) throw wrongOperand(path, '$elemMatch', 'an object', operand)
    const item = compileItem(operand, depth + 1)
    // An index opens one level of arrays, and holds an array inside an array as a value.
    const constraints = (opensArrays ? item.constraints : [])
      .filter((inner) => positionOf(inner.path[0] ?? '') === undefined)
      .map((inner) => ({ ...inner, path: [...path, ...inner.path] }))
    return whereWhole(path, (value) => Array.isArray(value) && value.some(item.matches), constraints)
  },
}

/** Checks a MongoDB filter and compiles it. The result shares nothing with the filter. */
export function compileFilter(filter: unknown): Condition {
  checkExtent(filter)
  return { ...compileFields(filter, 0), hasPattern: hasPattern(filter) }
}

/** For a filter or a condition that has been checked. */
export function hasPattern(part: unknown): boolean {
  if (Array.isArray(part)) return part.some(hasPattern)
  return isRegExp(part) || (isPlainObject(part) && ('$regex' in part || Object.values(part).some(hasPattern)))
}

function compileFields(filter: unknown, depth: number): Condition {
  checkDepth(depth)
  if (!isPlainObject(filter)) throw invalidQuery(`A filter must be an object, but this is ${describe(filter)}.`)
  return allOf(
    Object.entries(filter).map(([name, operand]) => {
      if (!name.startsWith('$')) return compileField({ path: queryPath(name, true), opensArrays: true }, operand, depth)
      const combine = Object.hasOwn(LOGIC, name) ? LOGIC[name] : undefined
      if (!combine) throw invalidQuery(`"${name}" cannot stand where a field does. Only $and, $or and $nor can.`)
      if (!Array.isArray(operand) || operand.length === 0) {
        throw invalidQuery(`${name} takes an array of one or more filters, but got ${describe(operand)}.`)
      }
      return combine(Array.from(operand, (branch) => compileFields(branch, depth + 1)))
    }),
  )
}

/** A condition on one item of an array: a value, operators, or a filter on the fields of an object. */
export function compileItem(condition: unknown, depth = 0): Condition {
  if (depth === 0) checkExtent(condition)
  const isFilter =
    isPlainObject(condition) &&
    Object.keys(condition).every((name) => !name.startsWith('$') || Object.hasOwn(LOGIC, name))
  if (!isFilter) return compileField({ path: [], opensArrays: false }, condition, depth)
  const { matches, constraints } = compileFields(condition, depth)
  return { matches: (item) => isFields(item) && matches(item), constraints }
}

function compileField(target: Target, condition: unknown, depth: number): Condition {
  checkDepth(depth)
  const { path, opensArrays } = target
  if (isRegExp(condition)) return matching(target, patternOperand(condition, undefined, path))
  if (!hasOperators(condition)) return oneOf(target, [plainLiteral(condition, path)])
  const uses = Object.entries(condition).filter(([name]) => name !== '$options' || !('$regex' in condition))
  return allOf(
    uses.map(([operator, operand]) => {
      const compile = Object.hasOwn(OPERATORS, operator) ? OPERATORS[operator] : undefined
      if (!compile) throw unknownOperator(path, operator)
      return compile({ path, opensArrays, operator, operand, siblings: condition, depth })
    }),
  )
}

function compared(use: Use, side: 1 | -1, open: boolean): Condition {
  const unbounded = typeof use.operand === 'number' && Math.abs(use.operand) === Number.POSITIVE_INFINITY
  return beyond(use, unbounded ? (use.operand as number) : plainLiteral(use.operand, use.path), side, open)
}

function among(use: Use): Condition {
  const items = listOperand(use.operand, use.path, use.operator)
  const values = items.filter((item) => !isRegExp(item)).map((item) => plainLiteral(item, use.path))
  return anyOf([oneOf(use, values), ...items.filter(isRegExp).map((item) => compileField(use, item, use.depth))])
}

function hasOperators(condition: unknown): condition is Record<string, unknown> {
  return isPlainObject(condition) && Object.keys(condition).some((name) => name[0] === '$' && name !== '$attachment')
}

function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) throw invalidQuery(`The filter is nested more than ${MAX_DEPTH} levels deep.`)
}

function unknownOperator(path: Path, operator: string): Error {
  const known = Object.keys(OPERATORS).join(', ')
  return fieldError('INVALID_QUERY', path, `has "${operator}", which is not an operator. These are: ${known}.`)
}
