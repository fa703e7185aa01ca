import { compareExtremes, type Extreme, type Ranks, type Sense } from '../cells/extremes.ts'
import type { Rearrangement } from '../cells/list-changes.ts'
import { compileItem, hasPattern } from '../query/filter.ts'
import { checkWritten, fieldError } from '../values/check-value.ts'
import { newListsIn } from '../values/list.ts'
import type { Path } from '../values/path.ts'
import { sortKey } from '../values/sort-key.ts'
import { describe, isPlainObject, type Value } from '../values/value.ts'

/** What becomes of a field. `value` is how it then reads, and the rest says how that merges. */
export type FieldChange =
  | { readonly type: 'set'; readonly value: Value }
  | { readonly type: 'unset'; readonly value?: undefined }
  | { readonly type: 'increment'; readonly value: number; readonly amount: number }
  | ({ readonly type: 'extreme' } & Extreme)
  | ({ readonly type: 'items'; readonly value: Value[] } & Rearrangement)

/** What one operator does to a field, once its argument has been checked and copied. */
export interface Effect {
  readonly hasPattern?: boolean | undefined
  /** Where it writes a `list()`. */
  readonly newLists?: readonly Path[] | undefined
  /** Gives `undefined` if there is nothing to write. `ranksOf` gives the orders that are known for the field. */
  apply(current: Value | undefined, path: Path, ranksOf: () => readonly Ranks[]): FieldChange | undefined
}

/** An item of an array that is being rearranged, with the index that it had unless it is new. */
interface Slot {
  readonly value: Value
  readonly formerIndex?: number
}

/** Each is given the path as the app wrote it, which may stand for many fields, for the errors in its argument. */
export const OPERATORS: Record<string, (written: Path, argument: unknown) => Effect> = {
  $set(written, argument) {
    const value = checkWritten(argument, written)
    return { newLists: newListsIn(value, written), apply: () => ({ type: 'set', value }) }
  },

  $unset: () => ({ apply: (current) => (current === undefined ? undefined : { type: 'unset' }) }),

  $inc(written, amount) {
    if (typeof amount !== 'number' || !Number.isFinite(amount)) {
      throw fieldError('INVALID_VALUE', written, `cannot be increased by ${describe(amount)}. Give a finite number.`)
    }
    return {
      apply(current = 0, path) {
        if (typeof current !== 'number') {
          throw fieldError(
            'INVALID_VALUE',
            path,
            `holds ${describe(current)}, and $inc needs a number. Use $set first.`,
          )
        }
        if (!Number.isFinite(current + amount)) throw fieldError('INVALID_VALUE', path, 'would overflow.')
        return { type: 'increment', value: current + amount, amount }
      },
    }
  },

  $max: (written, argument) => extreme('$max', 1, written, argument),

  $min: (written, argument) => extreme('$min', -1, written, argument),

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
        const slots = slotsAt(path, current, '$push')
        const at = $position ?? slots.length
        const pushed = [...slots.slice(0, at), ...items, ...slots.slice(at)]
        return rearranged($slice === undefined ? pushed : $slice < 0 ? pushed.slice($slice) : pushed.slice(0, $slice))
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
        const slots = current === undefined ? [] : slotsAt(path, current, '$addToSet')
        const known = new Set(slots.map(({ value }) => sortKey(value)))
        const added = items.filter(({ value }) => known.size < known.add(sortKey(value)).size)
        return current !== undefined && added.length === 0
          ? undefined
          : rearranged([...slots, ...added], { isSet: true })
      },
    }
  },

  $pull(_, condition) {
    const { matches } = compileItem(condition)
    return {
      hasPattern: hasPattern(condition),
      apply(current = [], path) {
        const slots = slotsAt(path, current, '$pull')
        const kept = slots.filter(({ value }) => !matches(value))
        return kept.length < slots.length ? rearranged(kept) : undefined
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
        const slots = slotsAt(path, current, '$pop')
        if (slots.length === 0) return undefined
        return rearranged(end === 1 ? slots.slice(0, -1) : slots.slice(1))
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
        const slots = slotsAt(path, current, '$move')
        if (Math.min(from, to) < 0 || Math.max(from, to) >= slots.length) {
          const positions = slots.length === 0 ? 'is empty' : `has positions 0 to ${slots.length - 1}`
          throw fieldError('INVALID_VALUE', path, `${positions}, so $move cannot go from ${from} to ${to}.`)
        }
        if (from === to) return undefined
        return rearranged(slots.toSpliced(from, 1).toSpliced(to, 0, slots[from] as Slot), { moved: to })
      },
    }
  },
}

/** A field that is missing or `null` takes the value, whichever way the operator compares. */
function extreme(operator: string, direction: Sense, written: Path, argument: unknown): Effect {
  const value = checkWritten(argument, written)
  if (Number.isNaN(compareExtremes(value, value, []))) {
    throw fieldError(
      'INVALID_VALUE',
      written,
      `has a ${operator} of ${describe(argument)}. Give a number, a date or a string.`,
    )
  }
  return {
    apply(current, path, ranksOf) {
      const known = ranksOf()
      const compared = current ?? value
      const ranks = known.find((one) => one.includes(value as string) && one.includes(compared as string))
      const order = compareExtremes(value, compared, known)
      if (!Number.isNaN(order))
        return (current ?? null) === null || order * direction > 0
          ? { type: 'extreme', direction, value, ranks }
          : undefined
      if (!known[0])
        throw fieldError(
          'INVALID_VALUE',
          path,
          `holds ${describe(current)}, which ${operator} cannot compare with ${describe(value)}. Use $set first.`,
        )
      const among = `among its ranks, which are ${known[0].map((rank) => JSON.stringify(rank)).join(', ')}`
      const isRanked = known.some((one) => one.includes(value as string))
      throw fieldError(
        'INVALID_VALUE',
        path,
        isRanked
          ? `holds a value that is not ${among}. Use $set first.`
          : `has a ${operator} of a value that is not ${among}.`,
      )
    },
  }
}

/** Reads one value, or `{ $each: [values], …modifiers }`. There are no `items` if there are modifiers and no such list. */
function parseItems(path: Path, argument: unknown): { items?: Slot[]; modifiers: Record<string, unknown> } {
  const isModifier = (name: string): boolean => name[0] === '$' && !/^\$(attachment|text)$/.test(name)
  const toSlots = (values: unknown[]): Slot[] => (checkWritten(values, path) as Value[]).map((value) => ({ value }))
  if (!isPlainObject(argument) || !Object.keys(argument).some(isModifier))
    return { items: toSlots([argument]), modifiers: {} }
  const { $each, ...modifiers } = argument
  return Array.isArray($each) ? { items: toSlots($each), modifiers } : { modifiers }
}

function slotsAt(path: Path, current: Value | undefined, operator: string): Slot[] {
  if (Array.isArray(current)) return current.map((value, formerIndex) => ({ value, formerIndex }))
  const found = current === undefined ? 'is missing' : `holds ${describe(current)}`
  throw fieldError('INVALID_VALUE', path, `${found}, and ${operator} needs an array.`)
}

function rearranged(slots: readonly Slot[], how?: Omit<Rearrangement, 'formerIndexes'>): FieldChange {
  return {
    type: 'items',
    value: slots.map(({ value }) => value),
    formerIndexes: slots.map(({ formerIndex }) => formerIndex),
    ...how,
  }
}
