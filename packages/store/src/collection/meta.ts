import {
  type Cell,
  cellsAt,
  creationOf,
  deletionsOf,
  extremesAt,
  formatPath,
  fromLatin1,
  isLive,
  isMarker,
  isMergeKey,
  isTextMarker,
  Kind,
  Lists,
  MAX_TIME_MS,
  newestTime,
  openTotals,
  toHex,
  versionOf,
  winners,
  winningWrite,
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
  const lists = new Lists(named)
  const isOpen = (total: Cell): boolean => openTotals(cellsAt(named, total.path)).some((open) => open.total === total)
  const isShown = (cell: Cell): boolean =>
    cell.kind === Kind.register ? !cell.removed && !isMarker(cell) : cell.kind === Kind.total && isOpen(cell)
  return winners(named).flatMap((cell): FieldProvenance[] => {
    const path = isShown(cell) ? lists.withPositions(cell.path) : undefined
    if (!path || path.some(isMergeKey)) return []
    const { stamp, version } = cell.kind === Kind.register ? winningWrite(cell, extremesAt(named, cell.path)) : cell
    return [
      {
        path: formatPath(path),
        kind: cell.kind === Kind.total ? 'increment' : isTextMarker(cell) ? 'text' : 'value',
        writer: stamp.time === 0 ? undefined : toHex(fromLatin1(stamp.writer)),
        at: toDate(stamp.time),
        schemaVersion: version,
      },
    ]
  })
}
