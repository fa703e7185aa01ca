import {
  type Cell,
  cellsAt,
  creationOf,
  type DocumentState,
  deletionsOf,
  entriesIn,
  extremesAt,
  formatPath,
  fromLatin1,
  isHistoryCell,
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
  type View,
  versionOf,
  type Writer,
  winners,
  winningWrite,
} from '@fieldmesh/core'
import type { HistoryEntry } from '../api/history.ts'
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

export function historyOf(state: DocumentState, view: View): HistoryEntry[] {
  const show = view.showChanges(state)
  return entriesIn(state.cells).map((entry) => ({
    at: toDate(entry.stamp.time),
    device: entry.device,
    actor: entry.actor,
    type: entry.type === 'typing' ? 'write' : entry.type,
    changes: show(entry).map((change) => ({ ...change, path: formatPath(change.path) })),
    ...(entry.omitted > 0 && { omitted: entry.omitted }),
  }))
}

/** `deviceOf` names the device behind a writer, which it takes in hexadecimal. */
export function provenanceOf(
  state: DocumentState,
  view: View,
  deviceOf: (writer: string) => string | undefined,
): FieldProvenance[] {
  const named = view.named(state).filter((cell) => !isHistoryCell(cell))
  // The fleet knows only a device's latest writers, and the document's history may know earlier ones.
  const recorded = new Map<Writer, string>(entriesIn(state.cells).map(({ stamp, device }) => [stamp.writer, device]))
  const lists = new Lists(named)
  const isOpen = (total: Cell): boolean => openTotals(cellsAt(named, total.path)).some((open) => open.total === total)
  const isShown = (cell: Cell): boolean =>
    cell.kind === Kind.register ? !cell.removed && !isMarker(cell) : cell.kind === Kind.total && isOpen(cell)
  return winners(named).flatMap((cell): FieldProvenance[] => {
    const path = isShown(cell) ? lists.withPositions(cell.path) : undefined
    if (!path || path.some(isMergeKey)) return []
    const { stamp, version } = cell.kind === Kind.register ? winningWrite(cell, extremesAt(named, cell.path)) : cell
    const writer = stamp.time === 0 ? undefined : toHex(fromLatin1(stamp.writer))
    return [
      {
        path: formatPath(path),
        kind: cell.kind === Kind.total ? 'increment' : isTextMarker(cell) ? 'text' : 'value',
        writer,
        device: writer && (deviceOf(writer) ?? recorded.get(stamp.writer)),
        at: toDate(stamp.time),
        schemaVersion: version,
      },
    ]
  })
}
