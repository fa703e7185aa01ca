import {
  type Author,
  type Cell,
  cellsOfEntry,
  compareStamps,
  type DocumentState,
  differencesIn,
  type Edit,
  HISTORY_KEY,
  keepOf,
  MAX_HISTORY_NAME_LENGTH,
  merge,
  nextStamp,
  type StoredEntry,
  type ValueChange,
  type View,
  versionOf,
  withinBounds,
} from '@fieldmesh/core'
import type { Revision } from '../records/revision.ts'

/** What a device records of its own writes. */
export interface HistoryOptions {
  readonly deviceName: string
  readonly actor: string | undefined
  /** For each collection whose definition asks for history, how many entries to keep. */
  readonly keep: ReadonlyMap<string, number>
}

/** Makes the cells that record a local write in its document's history. They are stored and sent as part of the write. */
export class HistoryRecorder {
  readonly #deviceId: string
  readonly #options: HistoryOptions

  constructor(deviceId: string, options: HistoryOptions) {
    this.#deviceId = deviceId
    this.#options = options
  }

  as(actor: string): HistoryRecorder {
    return new HistoryRecorder(this.#deviceId, { ...this.#options, actor })
  }

  /** `written` is the delta that the view made of the edit. */
  cellsFor(before: Revision, edit: Edit, written: DocumentState, view: View, author: Author): Cell[] {
    const { state } = before
    // Apps that ask for different numbers are each promised at least theirs, so the number never falls.
    const keep = Math.max(keepOf(state.cells), this.#options.keep.get(before.collection) ?? 0)
    const type = keep > 0 && written.cells.length > 0 ? typeOf(edit, before, view) : undefined
    if (!type) return []
    const stamp = nextStamp(state.cells, author)
    const version = versionOf(written.cells.filter((cell) => compareStamps(cell.stamp, stamp) === 0))
    const changes = type === 'delete' || type === 'restore' ? [] : changesOf(state, edit, written, view, version)
    // An entry for a write that changes no value would only push a real one out.
    if (type !== 'delete' && changes.length === 0 && before.read(view)?.status === 'live') return []
    const { deviceName, actor } = this.#options
    const device = deviceName.slice(0, MAX_HISTORY_NAME_LENGTH).toWellFormed()
    const entry = { type, stamp, version, device, actor, ...withinBounds(changes) }
    return cellsOfEntry(state.cells, this.#deviceId, keep, entry)
  }
}

/** Initial data is not recorded, since it must be the same on every device. Nor is the touch that keeps a parent alive. */
function typeOf(edit: Edit, before: Revision, view: View): StoredEntry['type'] | undefined {
  if (edit.type === 'insert' && edit.initial) return undefined
  if (edit.type === 'touch') return before.read(view)?.status === 'deleted' ? 'restore' : undefined
  return edit.type === 'delete' ? 'delete' : edit.type === 'text' ? 'typing' : 'write'
}

/** Both sides are migrated, so a default or a derived field that the write merely stores is no change. */
function changesOf(
  state: DocumentState,
  edit: Edit,
  written: DocumentState,
  view: View,
  version: number,
): ValueChange[] {
  // An insert starts from nothing, even where a deleted document has left its fields.
  const before = edit.type === 'insert' ? [] : view.migrated(state, version)
  const after = view.migrated(merge(state, written), version)
  const names = new Set(written.cells.flatMap(({ path }) => path.slice(0, 1)))
  names.delete(HISTORY_KEY)
  return [...names].flatMap((name) => differencesIn(name, before, after))
}
