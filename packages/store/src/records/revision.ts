import {
  copyValue,
  type Document,
  type DocumentKey,
  type DocumentState,
  EMPTY_STATE,
  holdsToken,
  type Id,
  idOf,
  isLive,
  type Reading,
  type View,
} from '@fieldmesh/core'
import type { StoredDocument } from './stored-document.ts'

/** What one view made of a revision. */
export interface Read {
  readonly view: View
  readonly isValidated: boolean
  readonly reading: Reading | undefined
}

/**
 * One document at one moment: its bytes, its cells, and how it reads. A write passes the revisions before and after it
 * from step to step, so that the editor, the indexes, the live queries and the events all share one reading of each.
 */
export class Revision {
  readonly collection: string
  readonly key: DocumentKey
  /** `undefined` if the document is not stored on this device. */
  readonly stored: StoredDocument | undefined
  /** It is neither deleted nor purged. A view may hold it back all the same. */
  readonly isLive: boolean
  /** Whether any cell, read or not, refers to an attachment. */
  readonly hasTokens: boolean
  #kept: { readonly state: DocumentState; read?: Read | undefined } | undefined

  constructor(
    collection: string,
    key: DocumentKey,
    stored: StoredDocument | undefined,
    state = stored?.decode() ?? EMPTY_STATE,
    read?: Read,
  ) {
    this.collection = collection
    this.key = key
    this.stored = stored
    this.isLive = isLive(state.cells)
    this.hasTokens = state.cells.some(({ value }) => holdsToken(value))
    this.#kept = { state, read }
  }

  get id(): Id {
    return idOf(this.key)
  }

  get state(): DocumentState {
    return this.#kept?.state ?? this.stored?.decode() ?? EMPTY_STATE
  }

  /** As `View.read`, but the document is shared. Copy it before changing it, or giving it to the app. */
  read(view: View, validate = true): Reading | undefined {
    const known = this.#kept?.read
    // Validation can only hold a document back or hide its remnants, so any other reading serves both purposes.
    const serves =
      known?.isValidated === validate || (!validate && known?.reading?.status !== 'held' && !known?.reading?.remnants)
    if (known?.view === view && serves) return known.reading
    const reading = view.read(this.id, this.state, validate)
    if (this.#kept) this.#kept.read = { view, isValidated: validate, reading }
    return reading
  }

  /** The document for the app to keep. If no step has read it yet, it is read for the app alone, which spares a copy. */
  copy(view: View): Document | undefined {
    if (!this.#kept?.read) return view.read(this.id, this.state)?.document
    const reading = this.read(view)
    return reading && copyValue(reading.document)
  }

  /** Lets go of the cells and the reading, which take several times the memory of the bytes. Each later use decodes afresh. */
  release(): void {
    this.#kept = undefined
  }
}
