import { messageOf } from '../errors.ts'
import { checkWholeValue, fieldError } from '../values/check-value.ts'
import type { Path } from '../values/path.ts'
import { describe, isMap, type Value } from '../values/value.ts'
import { typeOf, type ValueType } from './compare.ts'
import { inQuery } from './query-error.ts'
import type { Test } from './values-at.ts'

export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]'
}

export function wrongOperand(path: Path, operator: string, expected: string, operand: unknown): Error {
  return fieldError('INVALID_QUERY', path, `has ${operator} with ${describe(operand)}, but it takes ${expected}.`)
}

/** A value to compare with. */
export function literal(operand: unknown, path: Path): Value {
  // Ignoring it would widen the filter, and a delete with it.
  if (operand === undefined) {
    throw fieldError('INVALID_QUERY', path, 'is compared with undefined. Use null to match a missing field.')
  }
  return inQuery(() => checkWholeValue(operand, path))
}

/** As `literal`, where an operator inside the value can only be a mistake that would match nothing. */
export function plainLiteral(operand: unknown, path: Path): Value {
  const value = literal(operand, path)
  const operator = operatorWithin(value)
  if (operator === undefined) return value
  const advice = 'Reach a nested field with a dotted path, or use $eq to compare with exactly this value.'
  throw fieldError('INVALID_QUERY', path, `has "${operator}" inside a value. ${advice}`)
}

function operatorWithin(value: Value): string | undefined {
  if (!Array.isArray(value) && !isMap(value)) return undefined
  for (const [name, inner] of Object.entries(value)) {
    const operator = name.startsWith('$') ? name : operatorWithin(inner)
    if (operator !== undefined) return operator
  }
  return undefined
}

export function listOperand(operand: unknown, path: Path, operator: string): unknown[] {
  if (!Array.isArray(operand)) throw wrongOperand(path, operator, 'an array', operand)
  return Array.from(operand)
}

export function patternOperand(pattern: unknown, options: unknown, path: Path): RegExp {
  if (typeof pattern !== 'string' && !isRegExp(pattern))
    throw wrongOperand(path, '$regex', 'a string or a RegExp', pattern)
  if (options !== undefined && (typeof options !== 'string' || /[^imsu]/.test(options))) {
    throw wrongOperand(path, '$options', 'only the letters i, m, s and u', options)
  }
  try {
    // The flags g and y would make each test start where the last one ended.
    return new RegExp(pattern, options ?? (isRegExp(pattern) ? pattern.flags.replace(/[gy]/g, '') : ''))
  } catch (error) {
    throw fieldError('INVALID_QUERY', path, `has a $regex that cannot be read: ${messageOf(error)}.`)
  }
}

/** What `$type` may call each type: its name here, and MongoDB's names and numbers. */
const TYPE_NAMES: readonly (readonly [ValueType | 'whole', ...(string | number)[]])[] = [
  ['number', 'double', 1],
  ['whole', 'int', 'long', 16, 18],
  ['string', 2],
  ['object', 3],
  ['array', 4],
  ['bytes', 'binData', 5],
  ['boolean', 'bool', 8],
  ['date', 9],
  ['null', 10],
]

export function typeOperand(operand: unknown, path: Path): Test {
  const types = new Set([operand].flat().map((name) => TYPE_NAMES.find((names) => names.includes(name as string))?.[0]))
  if (types.size === 0 || types.has(undefined)) {
    throw wrongOperand(path, '$type', 'number, int, string, object, array, bytes, boolean, date or null', operand)
  }
  return (value) => types.has(typeOf(value)) || (types.has('whole') && Number.isInteger(value))
}
