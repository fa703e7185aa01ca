import { type Cell, type DocumentState, Kind, winners } from '../cells/cell.ts'
import { isLive } from '../cells/lifecycle.ts'
import { hasRoomForList } from '../cells/lists.ts'
import { readDocument } from '../cells/read-document.ts'
import type { Bounded } from '../ports/environment.ts'
import { decodeRecord } from '../records/record.ts'
import { checkValue } from '../values/check-value.ts'
import type { Document } from '../values/document.ts'
import { type DocumentKey, type Id, idOf } from '../values/id.ts'
import { ANY_ENTRY, formatPath, type Path, parsePath } from '../values/path.ts'
import { ITEMS_KEY } from '../values/stored-keys.ts'
import { copyValue, describe, isFields, isPlainObject, type Value } from '../values/value.ts'
import { compileFilter } from './filter.ts'
import { isRegExp } from './operands.ts'
import { invalidQuery } from './query-error.ts'

// A subscriber must be sent every document that its own query would find, and may be sent more. So it describes its
// view beside its filters, and the peer reads each document as the subscriber would. A 0.1 peer can only test stored
// keys, so it is given filters that are widened until that is safe.

/** A filter as plain data. */
export interface Subscription {
  readonly collection: string
  /** A list of `[dotted path, condition]`, with the branches of `$and`, `$or` and `$nor` in the same form. */
  readonly filter: Value
  /** Where no view is described, it also matches each document with a write below this schema version. */
  readonly olderThan: number
  /** It matches no deleted document. A peer that cannot be told so sends those too. */
  readonly skipsDeleted?: boolean
}

/** One device's view of a collection, as its peers need to know it. */
export interface ViewDescription {
  /** What a peer makes a `SubscriberView` from. */
  readonly data: Value
  /** Cells below this schema version are not read. */
  readonly floor: number
  /** The stored key of a top-level field that is read exactly as it is stored, and `undefined` for any other. */
  plainKeyOf(name: string): string | undefined
}

export interface SubscriberReading {
  readonly document: Document
  /** A function of the subscriber's app may change the fields that it computes. */
  readonly isUnsure: boolean
  /** The top-level fields that have remnants, which the subscriber's schema may hide. */
  readonly withRemnants?: readonly string[]
}

/** A subscriber's view, as far as a peer can reproduce it without the app's functions. */
export interface SubscriberView extends Pick<ViewDescription, 'floor' | 'plainKeyOf'> {
  /** Each way in which the subscriber may come to read the document. */
  read(id: Id, state: DocumentState): SubscriberReading[]
  /** Whether such a function can affect this top-level field. */
  isComputed(name: string): boolean
}

/** It matches every document, without claiming to keep the whole collection as an empty filter does. */
export const ANY_DOCUMENT: Value = [['_id', { $exists: true }]]
const NO_DOCUMENT: Value = [['_id', { $in: [] }]]

export function subscriptionOf(collection: string, filter: unknown, skipsDeleted = false): Subscription {
  compileFilter(filter)
  const toPairs = (part: unknown): Value =>
    Object.entries(part as object).map(([name, condition]): Value => {
      return [name, name.startsWith('$') ? (condition as unknown[]).map(toPairs) : toData(condition)]
    })
  const subscription = { collection, filter: checkValue(toPairs(filter), []), olderThan: 0 }
  if (!skipsDeleted) return subscription
  // A device that lacks the deleted documents does not keep the whole collection, and must not seem to.
  return { ...subscription, ...(matchesEverything(subscription) && { filter: ANY_DOCUMENT }), skipsDeleted }
}

export function matchesEverything({ filter }: Subscription): boolean {
  return Array.isArray(filter) && filter.length === 0
}

/** For a peer that takes no description of a view. Conditions that it would judge otherwise than the view are left out. */
export function inStoredKeys(subscription: Subscription, view: ViewDescription): Subscription {
  if (matchesEverything(subscription)) return subscription
  const mayBeLists = new Set<string>()
  const filter = widen(subscription.filter, (path, condition) => {
    const [name = '', ...rest] = path
    // A 0.1 peer cannot compile `$[]`, and would not open the link.
    if (path.includes(ANY_ENTRY) || namesAnyEntry(condition)) return undefined
    if (name === '_id') return path
    // A stored object can have fields that this app does not see, which a later version has made.
    const key = name === 'schema_version' || comparesObjects(condition) ? undefined : view.plainKeyOf(name)
    if (key === undefined) return undefined
    const stored = [key, ...rest]
    for (const field of stored.map((_, depth) => stored.slice(0, depth + 1)))
      if (hasRoomForList(field)) mayBeLists.add(formatPath([...field, ITEMS_KEY]))
    return stored
  })
  // Any field may have been written as a `list()`. Such a peer reads one as an object that has the list's stored keys.
  const orLists = [['$or', [filter, ...Array.from(mayBeLists, (key) => [[key, { $exists: true }]])]]]
  return {
    ...subscription,
    filter: mayBeLists.size === 0 ? filter : compiles(orLists) ? orLists : ANY_DOCUMENT,
    olderThan: view.floor,
  }
}

/** A filter that was at one of the limits may be over it once it has been widened. */
function compiles(filter: Value): boolean {
  try {
    compileFilter(toFilter(filter))
    return true
  } catch {
    return false
  }
}

/**
 * Tests a stored record, deleted or not. Without a view, the filters name stored keys. Throws `INVALID_QUERY` if a
 * subscription from a peer is not one.
 */
export function matcherOf(
  subscriptions: readonly Subscription[],
  view?: SubscriberView,
  bounded?: Bounded,
): (key: DocumentKey, record: Uint8Array) => boolean {
  const matchesLive = stateMatcherOf(subscriptions, view, bounded)
  const withDeleted = subscriptions.filter(({ skipsDeleted }) => !skipsDeleted)
  if (withDeleted.length === subscriptions.length) return (key, record) => matchesLive(key, decodeRecord(record))
  const matchesDeleted = stateMatcherOf(withDeleted, view, bounded)
  const floor = view?.floor ?? 0
  return (key, record) => {
    const state = decodeRecord(record)
    // A subscriber that rejects an old app's writes also rejects its deletes.
    const mayBeLive =
      isLive(state.cells) || (floor > 0 && isLive(state.cells.filter(({ version }) => version >= floor)))
    return mayBeLive ? matchesLive(key, state) : withDeleted.length > 0 && matchesDeleted(key, state)
  }
}

function stateMatcherOf(
  subscriptions: readonly Subscription[],
  view: SubscriberView | undefined,
  bounded: Bounded | undefined,
): (key: DocumentKey, state: DocumentState) => boolean {
  const filters = subscriptions.map(({ filter }) => filter)
  const matches = anyMatch(filters, bounded)
  if (view) {
    const ignoring = (isUnknown: (name: string) => boolean): typeof matches =>
      anyMatch(
        filters.map((filter) => widen(filter, (path) => (isUnknown(path[0] ?? '') ? undefined : path))),
        bounded,
      )
    const ignoringComputed = ignoring((name) => view.isComputed(name))
    const mayMatch = ({ document, isUnsure, withRemnants = [] }: SubscriberReading): boolean => {
      if (withRemnants.length === 0) return (isUnsure ? ignoringComputed : matches)(document)
      return ignoring((name) => withRemnants.includes(name) || (isUnsure && view.isComputed(name)))(document)
    }
    return (key, state) => view.read(idOf(key), state).some(mayMatch)
  }
  const olderThan = Math.max(0, ...subscriptions.map((subscription) => subscription.olderThan))
  const isOlder = ({ kind, version }: Cell): boolean => version < olderThan && kind !== Kind.text
  return (key, { cells }) => {
    if (cells.length === 0) return false
    return (olderThan > 0 && winners(cells).some(isOlder)) || matches(readDocument(idOf(key), cells))
  }
}

function anyMatch(filters: readonly Value[], bounded: Bounded | undefined): (document: Document) => boolean {
  const conditions = filters.map((filter) => compileFilter(toFilter(filter)))
  return (document) =>
    conditions.some(({ matches, hasPattern }) =>
      hasPattern && bounded ? bounded(() => matches(document)) : matches(document),
    )
}

/**
 * Gives each condition the path that `keep` returns. A condition for which that is `undefined` is taken to be true, or
 * under `$nor` false, so the result matches all that the filter does. The filter must have been checked.
 */
function widen(filter: Value, keep: (path: Path, condition: Value) => Path | undefined, assumed = true): Value {
  const pairs: Value[] = []
  for (const [name, condition] of filter as [string, Value][]) {
    if (name.startsWith('$')) {
      const inner = name === '$nor' ? !assumed : assumed
      pairs.push([name, (condition as Value[]).map((branch) => widen(branch, keep, inner))])
      continue
    }
    const path = keep(parsePath(name), condition)
    if (path) pairs.push([formatPath(path), condition])
    else if (!assumed) return NO_DOCUMENT
  }
  return pairs.length > 0 ? pairs : ANY_DOCUMENT
}

/** Whether a path inside the condition does, as one under `$elemMatch` can. */
function namesAnyEntry(condition: Value): boolean {
  if (Array.isArray(condition)) return condition.some(namesAnyEntry)
  if (!isFields(condition)) return false
  return Object.entries(condition).some(([name, inner]) => parsePath(name).includes(ANY_ENTRY) || namesAnyEntry(inner))
}

/** An array is stored as one value, so the objects inside one do not count. */
function comparesObjects(condition: Value): boolean {
  if (!isFields(condition) || '$pattern' in condition || '$infinity' in condition) return false
  const operators = Object.entries(condition)
  if (!operators.some(([name]) => name.startsWith('$') && name !== '$attachment')) return true
  return operators.some(([name, operand]) => name !== '$elemMatch' && [operand].flat().some(comparesObjects))
}

/** A subscription's filter as a query takes it. */
export function toFilter(data: Value): unknown {
  if (!Array.isArray(data)) return data
  const entry = (pair: Value): [string, unknown] => {
    const [name, condition = null] = Array.isArray(pair) ? pair : []
    if (typeof name !== 'string') throw invalidQuery(`A subscription names a field by ${describe(name)}.`)
    return [name, name.startsWith('$') && Array.isArray(condition) ? condition.map(toFilter) : fromData(condition)]
  }
  return Object.fromEntries(data.map(entry))
}

/** A filter can hold two things that a document cannot: a RegExp and an infinity. */
function toData(condition: unknown): Value {
  if (isRegExp(condition)) return { $pattern: [condition.source, condition.flags] }
  if (typeof condition === 'number' && !Number.isFinite(condition)) return { $infinity: Math.sign(condition) }
  if (Array.isArray(condition)) return condition.map(toData)
  if (!isPlainObject(condition)) return condition as Value
  return Object.fromEntries(Object.entries(condition).map(([name, inner]) => [name, toData(inner)]))
}

function fromData(data: Value): unknown {
  if (Array.isArray(data)) return data.map(fromData)
  if (!isFields(data)) return copyValue(data)
  if (Array.isArray(data.$pattern)) return toPattern(data.$pattern)
  if (typeof data.$infinity === 'number') return data.$infinity * Number.POSITIVE_INFINITY
  return Object.fromEntries(Object.entries(data).map(([name, inner]) => [name, fromData(inner)]))
}

function toPattern([source, flags]: readonly Value[]): RegExp {
  if (typeof source !== 'string' || typeof flags !== 'string')
    throw invalidQuery('A subscription has an incomplete pattern.')
  try {
    return new RegExp(source, flags)
  } catch {
    throw invalidQuery('A subscription has a pattern that cannot be read.')
  }
}
