import type { Cell, DocumentState } from './cells/cell.ts'
import { type Author, nextStamp } from './cells/draft.ts'
import { isLive, versionOf } from './cells/lifecycle.ts'
import { withLists } from './cells/lists.ts'
import { normalise } from './cells/merge.ts'
import { readDocument } from './cells/read-document.ts'
import { cellsOfEdit, type Edit, listsOfEdit, versionOfEdit } from './edits/edit.ts'
import { hashOf } from './encoding/byte-writer.ts'
import { fromLatin1, toBase64 } from './encoding/bytes.ts'
import type { StoredEntry, ValueChange } from './history/entry.ts'
import type { ViewDescription } from './query/subscription.ts'
import type { Document } from './values/document.ts'
import type { Id } from './values/id.ts'
import type { Path } from './values/path.ts'
import type { Value } from './values/value.ts'
import { writeValue } from './values/value-encoding.ts'

/** What an app makes of a document's cells. */
export interface Reading {
  /** `held`: it fails validation or migration, and an update can repair it. `hidden`: it is of a newer version. */
  readonly status: 'live' | 'deleted' | 'held' | 'hidden'
  /** The caller's own copy. */
  readonly document: Document
  /** Set if the document has remnants, and the view has a schema that may hide them. */
  readonly remnants?: Remnants | undefined
}

export interface Remnants {
  /** Those that this reading hides. */
  readonly hidden: readonly Path[]
  /** The document with all of them, and with none. Whatever the schema says, it reads as something in between. */
  readonly extremes: readonly [Document, Document]
}

export function liveDocument(reading: Reading | undefined): Document | undefined {
  return reading?.status === 'live' ? reading.document : undefined
}

/** Stands between an app's fields and the stored cells of one collection. Every call is pure. */
export interface View {
  /** Differs whenever the same cells might read differently, so that what was derived from them is made again. */
  readonly signature: string
  /** Differs whenever its validator is known to, which `signature` does not cover. It may take some milliseconds. */
  validatorSignature?(): string
  /** The app's name for the collection, if that is not the name under which it is stored. */
  readonly renamedTo?: string | undefined
  /** Whether it reads every document that has a live touch as live, so that their stored count is its own. */
  readonly showsAll: boolean
  /** Whether it would if it did not validate, so that its indexes list every such document. By default as `showsAll`. */
  readonly indexesAll?: boolean
  /** `undefined` if there is nothing to read, as after a purge. Unless it validates, an invalid document is `live`. */
  read(id: Id, state: DocumentState, validate?: boolean): Reading | undefined
  /** The cells that `read` reads, by this app's names, with the arrays that a write would make into lists as lists. */
  named(state: DocumentState): readonly Cell[]
  /** The cells that a write at this version is made on, by stored key, with the steps up to that version run. */
  migrated(state: DocumentState, version: number): readonly Cell[]
  /** Gives a function that puts an entry of this document's history in this app's names and units. It uses up the entry. */
  showChanges(state: DocumentState): (entry: StoredEntry) => readonly ValueChange[]
  /** Where a field is stored, which is the same in every version. */
  locate(path: Path): Path
  readonly description: ViewDescription
  /** The delta that makes the edit. */
  write(id: Id, state: DocumentState, edit: Edit, author: Author): Written
}

export interface Written extends DocumentState {
  /** How the document reads with this delta in it, if the view had to read it in order to validate it. */
  readonly reading?: Reading | undefined
}

/** A view's signature, from all the facts that decide how it reads. */
export function signatureOf(facts: Value): string {
  return toBase64(fromLatin1(hashOf((writer) => writeValue(writer, facts))))
}

/** The view in which names are stored as they are, and writes are at the document's own version. */
export const plainView: View = {
  signature: '',
  showsAll: true,

  read(id, { cells }) {
    if (cells.length === 0) return undefined
    return { status: isLive(cells) ? 'live' : 'deleted', document: readDocument(id, cells) }
  },

  named: ({ cells }) => withLists(cells).cells,
  migrated: ({ cells }) => cells,
  showChanges: () => (entry) => entry.changes,
  locate: (path) => path,
  description: { data: { published: [] }, floor: 0, plainKeyOf: (name) => name },

  write(_id, { generation, cells }, edit, author) {
    const version = versionOfEdit(edit) ?? versionOf(cells)
    const { cells: seen, added } = withLists(cells, listsOfEdit(edit))
    const written = cellsOfEdit(seen, edit, nextStamp(cells, author), version)
    return { generation, cells: added.length > 0 && written.length > 0 ? normalise(written.concat(added)) : written }
  },
}
