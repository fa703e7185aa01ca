import { compileItem, hasPattern } from '../query/filter.ts'
import { checkValue, fieldError } from '../values/check-value.ts'
import type { Path } from '../values/path.ts'
import { sortKey } from '../values/sort-key.ts'
import { describe, isPlainObject, type Value } from '../values/value.ts'

export const UNCHANGED: unique symbol = Symbol('unchanged')

/** What one operator does to a field, once its argument has been checked and copied. */
export interface Effect {
  /** Set by `$inc`, whose result merges as a counter instead of replacing the field. */
  readonly increment?: number | undefined
  readonly hasPattern?: boolean | undefined
  /** The new value of the field at `path`, or `undefined` to remove it. Returning `UNCHANGED` writes nothing. */
  apply(current: Value | undefined, path: Path): Value | undefined | typeof UNCHANGED
}

/** Each is given the path as the app wrote it, which may stand for many fields, for the errors in its argument. */
export const OPERATORS: Record<string, (written: Path, argument: unknown) => Effect> = {
  $set(written, argument) {
    const value = checkValue(argument, written)
    return { apply: () => value }
  },

  $unset: () => ({ apply: (current) => (current === undefined ? UNCHANGED : undefined) }),

  $inc(written, amount) {
    if (typeof amount !== 'number' || !Number.isFinite(amount)) {
      throw fieldError('INVALID_VALUE', written, `cannot be increased by ${describe(amount)}. Give a finite number.`)
    }
    return {
      increment: amount,
      apply(current = 0, path) {
        if (typeof current !== 'number') {
          throw fieldError(
            'INVALID_VALUE',
            path,
            `holds ${describe(current)}, and $inc needs a number. Use $set first.`,
          )
        }
        if (!Number.isFinite(current + amount)) throw fieldError('INVALID_VALUE', path, 'would overflow.')
        return current + amount
      },
    }
  },

  $push(written, argument) {
    const { items, modifiers } = parseItems(written, argument)
    const { $position, $slice, ...unknown } = modifiers
    const isPlace = (value: unknown): value is number | undefined => value === undefined || Number.isInteger(value)
    if (!items || !isPlace($position) || !isPlace($slice) || Object.keys(unknown).length > 0) {
      const form = 'It takes a value, or { $each: [values] } with whole numbers for $position and $slice if wanted.'
      throw fieldError(
        'INVALID_QUERY',
        written,
        `has a $push with ${Object.keys(argument as object).join(', ')}. ${form}`,
      )
    }
    return {
      apply(current = [], path) {
        const array = arrayAt(path, current, '$push')
        const at = $position ?? array.length
        const pushed = [...array.slice(0, at), ...items, ...array.slice(at)]
        if ($slice === undefined) return pushed
        return $slice < 0 ? pushed.slice($slice) : pushed.slice(0, $slice)
      },
    }
  },

  $addToSet(written, argument) {
    const { items, modifiers } = parseItems(written, argument)
    if (!items || Object.keys(modifiers).length > 0) {
      const form = 'It takes a value, or { $each: [values] }.'
      throw fieldError(
        'INVALID_QUERY',
        written,
        `has an $addToSet with ${Object.keys(argument as object).join(', ')}. ${form}`,
      )
    }
    return {
      apply(current, path) {
        const array = current === undefined ? [] : arrayAt(path, current, '$addToSet')
        const known = new Set(array.map(sortKey))
        const added = items.filter((item) => known.size < known.add(sortKey(item)).size)
        return current !== undefined && added.length === 0 ? UNCHANGED : [...array, ...added]
      },
    }
  },

  $pull(_, condition) {
    const { matches } = compileItem(condition)
    return {
      hasPattern: hasPattern(condition),
      apply(current = [], path) {
        const array = arrayAt(path, current, '$pull')
        return array.some(matches) ? array.filter((item) => !matches(item)) : UNCHANGED
      },
    }
  },

  $pop(written, end) {
    if (end !== 1 && end !== -1) {
      throw fieldError(
        'INVALID_QUERY',
        written,
        `has a $pop of ${describe(end)}. Give 1 for the last item, or -1 for the first.`,
      )
    }
    return {
      apply(current = [], path) {
        const array = arrayAt(path, current, '$pop')
        if (array.length === 0) return UNCHANGED
        return end === 1 ? array.slice(0, -1) : array.slice(1)
      },
    }
  },

  $move(written, argument) {
    const { from, to, ...unknown } = isPlainObject(argument) ? argument : ({} as Record<string, unknown>)
    const isWhole = (value: unknown): value is number => Number.isInteger(value)
    if (!isWhole(from) || !isWhole(to) || Object.keys(unknown).length > 0) {
      throw fieldError(
        'INVALID_QUERY',
        written,
        'has a $move that is not { from, to }, with a whole number for each position.',
      )
    }
    return {
      apply(current, path) {
        const array = arrayAt(path, current, '$move')
        if (Math.min(from, to) < 0 || Math.max(from, to) >= array.length) {
          const positions = array.length === 0 ? 'is empty' : `has positions 0 to ${array.length - 1}`
          throw fieldError('INVALID_VALUE', path, `${positions}, so $move cannot go from ${from} to ${to}.`)
        }
        return from === to ? UNCHANGED : array.toSpliced(from, 1).toSpliced(to, 0, array[from] as Value)
      },
    }
  },
}

/** Reads one value, or `{ $each: [values], …modifiers }`. There are no `items` if there are modifiers and no such list. */
function parseItems(path: Path, argument: unknown): { items?: Value[]; modifiers: Record<string, unknown> } {
  const isModifier = (name: string): boolean => name[0] === '$' && !/^\$(attachment|text)$/.test(name)
  if (!isPlainObject(argument) || !Object.keys(argument).some(isModifier)) {
    return { items: checkValue([argument], path) as Value[], modifiers: {} }
  }
  const { $each, ...modifiers } = argument
  return Array.isArray($each) ? { items: checkValue($each, path) as Value[], modifiers } : { modifiers }
}

function arrayAt(path: Path, current: Value | undefined, operator: string): Value[] {
  if (Array.isArray(current)) return current
  const found = current === undefined ? 'is missing' : `holds ${describe(current)}`
  throw fieldError('INVALID_VALUE', path, `${found}, and ${operator} needs an array.`)
}
