import {
  type Cell,
  cellsAt,
  creationOf,
  deletionsOf,
  formatPath,
  fromLatin1,
  isLive,
  isMarker,
  isTextMarker,
  Kind,
  MAX_TIME_MS,
  newestTime,
  openTotals,
  toHex,
  versionOf,
  winners,
} from '@fieldmesh/core'
import type { DocumentMeta, FieldProvenance } from '../api/meta.ts'
import type { StoredDocument } from '../records/stored-document.ts'

export function metaOf(stored: StoredDocument, delivered: number): DocumentMeta | undefined {
  const { cells } = stored.decode()
  if (cells.length === 0) return undefined
  const deletion = isLive(cells) ? undefined : deletionsOf(cells)[0]
  return {
    createdAt: toDate(creationOf(cells)?.stamp.time ?? 0),
    modifiedAt: toDate(newestTime(cells)),
    deletedAt: deletion && toDate(deletion.stamp.time),
    schemaVersion: versionOf(cells),
    pending: stored.unsent.sequence > delivered,
  }
}

function toDate(time: number): Date {
  return new Date(Math.min(time, MAX_TIME_MS))
}

export function provenanceOf(named: readonly Cell[]): FieldProvenance[] {
  const isOpen = (total: Cell): boolean => openTotals(cellsAt(named, total.path)).some((open) => open.total === total)
  const isShown = (cell: Cell): boolean =>
    cell.kind === Kind.register ? !cell.removed && !isMarker(cell) : cell.kind === Kind.total && isOpen(cell)
  return winners(named)
    .filter(isShown)
    .map((cell) => ({
      path: formatPath(cell.path),
      kind: cell.kind === Kind.total ? 'increment' : isTextMarker(cell) ? 'text' : 'value',
      writer: cell.stamp.time === 0 ? undefined : toHex(fromLatin1(cell.stamp.writer)),
      at: toDate(cell.stamp.time),
      schemaVersion: cell.version,
    }))
}
