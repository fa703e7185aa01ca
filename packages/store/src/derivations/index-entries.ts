import {
  allocateBytes,
  type Document,
  type DocumentKey,
  directed,
  equalValues,
  type Reading,
  type SortField,
  sortKey,
  type Value,
  valuesAt,
} from '@fieldmesh/core'
import type { Revision } from '../records/revision.ts'

/** Takes the place of the values in the one entry of a document whose values cannot be listed. Every query also reads these. */
export const OVERFLOW = '\0'
/** A document from a peer cannot be refused, so two large arrays in one index must not multiply without limit. */
const MAX_ENTRY_BYTES = 8 * 1024 * 1024

export interface Entries {
  /** One for each combination of the document's values in the index's fields. */
  readonly groups: readonly string[]
  readonly multikey: readonly boolean[]
}

/**
 * `undefined` unless the document is live, or is deleted and yet not buried. Queries pass over the second kind, but a
 * subscriber's share has deleted documents too, and is sought only in an index and among the buried ones. The reading
 * must not have been validated.
 */
export function entriesOf(
  fields: readonly SortField[],
  reading: Reading | undefined,
  { key, stored }: Pick<Revision, 'key' | 'stored'>,
): Entries | undefined {
  if (reading?.status !== 'live' && (reading?.status !== 'deleted' || stored?.isBuried)) return undefined
  const entries = entriesOfDocument(fields, reading.document, key)
  if (!reading.remnants) return entries
  // Entries cannot depend on the schema, since a change in that cannot be detected. So if hiding a remnant would change
  // them, the document is one of those that every query reads.
  const { groups } = entriesOfDocument(fields, reading.remnants.extremes[1], key)
  return equalValues([...groups].sort(), [...entries.groups].sort()) ? entries : { ...entries, groups: [OVERFLOW] }
}

/** Whether a write is sure to have left the entries as they were, as most writes do. It is quicker than making them twice. */
export function haveSameEntries(
  fields: readonly SortField[],
  was: Reading | undefined,
  is: Reading | undefined,
): boolean {
  if (was?.status !== 'live' || is?.status !== 'live' || was.remnants || is.remnants) return false
  return fields.every(({ path }) =>
    equalValues(valuesAt(was.document, path) as Value[], valuesAt(is.document, path) as Value[]),
  )
}

function entriesOfDocument(fields: readonly SortField[], document: Document, key: DocumentKey): Entries {
  const lists = fields.map(({ path, direction }) => {
    const keys = valuesAt(document, path).map((value) => directed(sortKey(value), direction))
    return keys.length === 1 ? keys : [...new Set(keys)]
  })
  const multikey = lists.map((list) => list.length > 1)
  if (!multikey.includes(true)) return { groups: [lists.reduce((group, [only]) => group + only, '')], multikey }
  const count = lists.reduce((product, list) => product * list.length, 1)
  const meanBytes = lists.reduce((sum, list) => sum + list.join('').length / list.length, key.length)
  if (count * meanBytes > MAX_ENTRY_BYTES) return { groups: [OVERFLOW], multikey }
  return {
    groups: lists.reduce((starts, list) => starts.flatMap((start) => list.map((next) => start + next))),
    multikey,
  }
}

/** An entry's key ends with its document's. Its value is the length of that, so the two can be told apart. */
export function entryValue(key: DocumentKey): Uint8Array {
  const value = allocateBytes(2)
  value[0] = key.length >>> 8
  value[1] = key.length & 0xff
  return value
}

export interface IndexEntry {
  /** All of the entry's key but the document's. Entries that tie share it. */
  readonly group: string
  readonly key: DocumentKey
}

export function parseEntry([key, value]: readonly [string, Uint8Array]): IndexEntry {
  const split = key.length - (((value[0] as number) << 8) | (value[1] as number))
  return { group: key.slice(0, split), key: key.slice(split) as DocumentKey }
}
