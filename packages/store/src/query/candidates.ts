import {
  ALL_KEYS,
  after,
  BY_ID,
  compareBytes,
  contains,
  type DocumentKey,
  directed,
  intersect,
  type Order,
  type Source,
  STRIDE,
  startingWith,
} from '@fieldmesh/core'
import { type IndexEntry, OVERFLOW, parseEntry } from '../derivations/index-entries.ts'
import type { Index } from '../derivations/index-registry.ts'
import { indexPrefix } from '../records/keys.ts'
import { scanDocuments, scanUnburied } from '../records/scan-documents.ts'
import type { StoredDocument } from '../records/stored-document.ts'
import { mergeStreams } from './merge-streams.ts'
import type { Plan, Selection, Walk } from './plan.ts'
import { combine, rangesOf, type Search } from './ranges.ts'
import { scanRanges } from './scan-ranges.ts'
import { walkRanges } from './walk-index.ts'

/** A document that may match: read already, or to be read if it is still needed. */
export type Candidate = StoredDocument | DocumentKey

export interface Candidates {
  readonly batches: AsyncIterable<readonly Candidate[]> | Iterable<readonly Candidate[]>
  /** Whether they come in the selection's order, starting after its `from`. */
  readonly inOrder: boolean
}

/** Each document that the plan leaves possible, once. */
export function candidatesOf(source: Source, selection: Selection, { index, search, walk }: Plan): Candidates {
  const { order } = selection
  if (!index) {
    const inOrder = walk !== undefined
    return {
      batches: byId(
        source,
        inOrder ? selection : { ...selection, order: undefined, from: undefined, limit: undefined },
        search,
      ),
      inOrder,
    }
  }
  const entries =
    walk && order ? walked(source, selection, order, index, search, walk) : searched(source, selection, index, search)
  const keys = keysOf(entries, index.multikey.includes(true))
  if (walk || !order) return { batches: keys, inOrder: true }
  // An entry names its document, so the order of ids needs no document to be read.
  return order.fields.length === 0
    ? { batches: sortedKeys(keys, selection), inOrder: true }
    : { batches: keys, inOrder: false }
}

function idsFall({ idDirection, backwards }: Order = BY_ID): boolean {
  return (idDirection === -1) !== backwards
}

function idRange({ order, from }: Selection): typeof ALL_KEYS {
  if (!from) return ALL_KEYS
  return idsFall(order) ? { ...ALL_KEYS, end: from.key } : { ...ALL_KEYS, start: after(from.key) }
}

function byId(source: Source, selection: Selection, { points: [points], range }: Search): Candidates['batches'] {
  if (points) return inIdOrder(points as DocumentKey[], selection)
  const options = { reverse: idsFall(selection.order), expected: selection.limit }
  return (selection.deleted ? scanDocuments : scanUnburied)(
    source,
    selection.collection,
    intersect(range ?? ALL_KEYS, idRange(selection)),
    options,
  )
}

function* inIdOrder(rising: readonly DocumentKey[], selection: Selection): Generator<DocumentKey[]> {
  const range = idRange(selection)
  const keys = rising.filter((key) => contains(range, key))
  if (idsFall(selection.order)) keys.reverse()
  for (let at = 0; at < keys.length; at += STRIDE) yield keys.slice(at, at + STRIDE)
}

async function* sortedKeys(batches: AsyncIterable<DocumentKey[]>, selection: Selection): AsyncGenerator<DocumentKey[]> {
  const keys: DocumentKey[] = []
  for await (const batch of batches) keys.push(...batch)
  yield* inIdOrder(keys.sort(), selection)
}

async function* keysOf(
  batches: AsyncIterable<readonly IndexEntry[]>,
  mayRepeat: boolean,
): AsyncGenerator<DocumentKey[]> {
  const seen = new Set<DocumentKey>()
  for await (const entries of batches) {
    const keys = entries.map(({ key }) => key)
    yield mayRepeat ? keys.filter((key) => !seen.has(key) && seen.add(key)) : keys
  }
}

async function* searched(
  source: Source,
  { collection }: Selection,
  index: Index,
  search: Search,
): AsyncGenerator<IndexEntry[]> {
  const prefix = indexPrefix(collection, index.id)
  const overflow = index.overflowed ? [startingWith(prefix + OVERFLOW)] : []
  for await (const entries of scanRanges(source, [...overflow, ...rangesOf(prefix, search)]))
    yield entries.map(parseEntry)
}

function walked(
  source: Source,
  { collection, from, limit }: Selection,
  order: Order,
  index: Index,
  search: Search,
  { fixed, sortFields, reverse }: Walk,
): AsyncIterable<readonly IndexEntry[]> {
  const heading = { groupsFall: reverse, idsFall: idsFall(order), expected: limit }
  const fromGroup = sortFields
    .map((field, at) => directed(from?.values[field] ?? '', index.fields[fixed + at]?.direction ?? 1))
    .join('')
  const streams = combine(indexPrefix(collection, index.id), search.points.slice(0, fixed)).map(
    async function* (prefix) {
      const ranges = rangesOf(prefix, { ...search, points: search.points.slice(fixed) })
      for await (const entries of walkRanges(
        source,
        ranges,
        heading,
        from && { group: prefix + fromGroup, key: from.key },
      )) {
        yield entries.map(({ group, key }) => ({ group: group.slice(prefix.length), key }))
      }
    },
  )
  if (streams.length === 1) return streams[0] as AsyncIterable<IndexEntry[]>
  const turn = (order: number, falls: boolean): number => (falls ? -order : order)
  return mergeStreams(
    streams,
    (a, b) => turn(compareBytes(a.group, b.group), reverse) || turn(compareBytes(a.key, b.key), heading.idsFall),
  )
}
