import {
  type Document,
  encodeRecord,
  FieldmeshError,
  formatBytes,
  formatPath,
  isHistoryCell,
  keepOf,
  LARGE_DOCUMENT_BYTES,
  MAX_DOCUMENT_BYTES,
  nameDocument,
  quotePath,
  sizeOfValue,
  type Warning,
} from '@fieldmesh/core'
import type { Revision } from '../records/revision.ts'

/**
 * Refuses a write that leaves a document over the limit, unless it is no larger than before: two valid edits can
 * merge into a document that is too large, and it must be possible to shrink it. Warns when one becomes large.
 */
export function checkSize(collection: string, before: Document | undefined, after: Document): Warning | undefined {
  const bytes = sizeOfValue(after)
  const bytesBefore = before ? sizeOfValue(before) : 0
  const tooLarge = bytes > MAX_DOCUMENT_BYTES && bytes > bytesBefore
  if (!tooLarge && (bytes < LARGE_DOCUMENT_BYTES || bytesBefore >= LARGE_DOCUMENT_BYTES)) return undefined
  const [field, fieldBytes] = Object.entries(after)
    .map(([name, value]) => [name, sizeOfValue(value)] as const)
    .reduce((largest, next) => (next[1] > largest[1] ? next : largest))
  const advice = `Its largest field is ${quotePath([field])} (${formatBytes(fieldBytes)}): store that with db.attachments.put().`
  if (tooLarge) {
    const message = `It would be ${formatBytes(bytes)}; the limit is ${formatBytes(MAX_DOCUMENT_BYTES)}. ${advice}`
    throw new FieldmeshError('TOO_LARGE', message, { path: formatPath([field]) })
  }
  const message = `${nameDocument(collection, after._id)} is ${formatBytes(bytes)}, and each edit rewrites all of it. ${advice}`
  return { code: 'LARGE_DOCUMENT', message, collection, id: after._id }
}

/** Every name that a document ever had leaves a tombstone in it, so one that reads as small can be large. */
export function checkTombstones(
  collection: string,
  after: Document,
  recordBefore: number,
  record: number,
): Warning | undefined {
  if (record < LARGE_DOCUMENT_BYTES || recordBefore >= LARGE_DOCUMENT_BYTES || sizeOfValue(after) > record / 2)
    return undefined
  const advice =
    "Most of that is a record of removed fields, or of a list's order: keep such items in documents of their own."
  const message = `${nameDocument(collection, after._id)} takes ${formatBytes(record)} to store. ${advice}`
  return { code: 'LARGE_DOCUMENT', message, collection, id: after._id }
}

/** History has a bound of its own, which the app has chosen, and must not be mistaken for tombstones. */
export function bytesWithoutHistory({ stored, state }: Revision): number {
  if (keepOf(state.cells) === 0) return stored?.record.length ?? 0
  return encodeRecord({ ...state, cells: state.cells.filter((cell) => !isHistoryCell(cell)) }).length
}
