import {
  type Cell,
  type Document,
  encodeRecord,
  FieldmeshError,
  formatBytes,
  formatPath,
  isHistoryCell,
  isTextCell,
  keepOf,
  LARGE_DOCUMENT_BYTES,
  Lists,
  MAX_DOCUMENT_BYTES,
  nameDocument,
  type Path,
  quotePath,
  readText,
  sizeOfValue,
  textUpdatesAt,
  utf8Length,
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

/**
 * Every name that a document ever had leaves a tombstone in it, and every edit of a text leaves some bytes, so one that
 * reads as small can be large. `named` gives its cells by the app's names.
 */
export function checkOverhead(
  collection: string,
  after: Document,
  named: () => readonly Cell[],
  recordBefore: number,
  record: number,
): Warning | undefined {
  if (record < LARGE_DOCUMENT_BYTES || recordBefore >= LARGE_DOCUMENT_BYTES) return undefined
  const overhead = record - sizeOfValue(after)
  if (overhead < record / 2) return undefined
  const cells = named()
  const texts = textHistories(cells)
  const [longest] = texts
  const advice =
    longest && texts.reduce((sum, { bytes }) => sum + bytes, 0) > overhead / 2
      ? `Most of that is text history, with ${formatBytes(longest.bytes)} in ${quotePath(new Lists(cells).withPositions(longest.path) ?? longest.path)}. A text keeps a trace of every edit: to shed those, copy the string into a new document.`
      : "Most of that is a record of removed fields, or of a list's order: keep such items in documents of their own."
  const message = `${nameDocument(collection, after._id)} takes ${formatBytes(record)} to store. ${advice}`
  return { code: 'LARGE_DOCUMENT', message, collection, id: after._id }
}

/** What each text takes beyond its characters, the most first. */
function textHistories(cells: readonly Cell[]): { path: Path; bytes: number }[] {
  const paths = new Map(cells.filter(isTextCell).map(({ path }) => [formatPath(path), path]))
  return Array.from(paths.values(), (path) => {
    const updates = textUpdatesAt(cells, path)
    return { path, bytes: updates.reduce((sum, { length }) => sum + length, 0) - utf8Length(readText(updates)) }
  }).sort((a, b) => b.bytes - a.bytes)
}

/** History has a bound of its own, which the app has chosen, and must not be mistaken for tombstones. */
export function bytesWithoutHistory({ stored, state }: Revision): number {
  if (keepOf(state.cells) === 0) return stored?.record.length ?? 0
  return encodeRecord({ ...state, cells: state.cells.filter((cell) => !isHistoryCell(cell)) }).length
}
