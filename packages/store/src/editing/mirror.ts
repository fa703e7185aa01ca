import {
  type Cell,
  cellsAt,
  covers,
  type DocumentState,
  isTextMarker,
  type Path,
  readText,
  retraction,
  textUpdatesAt,
  updateTowards,
} from '@fieldmesh/core'
import * as Y from 'yjs'

/**
 * Makes an editor's `Y.Doc` read as a field does. That can take characters which are not stored: those of a plain string,
 * or of a text that a migration computes. They are taken back if the field changes before anyone has typed beside them.
 */
export class Mirror {
  /** The doc holds more than is stored, so the next edit must store all of it. */
  isAhead = false
  readonly #doc: Y.Doc
  readonly #path: Path
  #provisional: Uint8Array[] = []

  constructor(doc: Y.Doc, path: Path) {
    this.#doc = doc
    this.#path = path
  }

  /** `named` are the state's cells as its view reads them. `isTyping`: the doc has edits that are on their way. */
  show(state: DocumentState, named: readonly Cell[], isTyping: boolean): void {
    const updates = textUpdatesAt(named, this.#path)
    const [register] = cellsAt(named, this.#path)
    const conversion = isTextMarker(register)
      ? undefined
      : updateTowards(updates, typeof register?.value === 'string' ? register.value : '')
    if (conversion) updates.push(conversion)
    const superseded = this.#provisional.filter((update) => !covers(updates, update))
    this.#provisional = updates.filter((update) => !state.cells.some(({ value }) => value === update))
    this.isAhead ||= superseded.length + this.#provisional.length > 0
    Y.transact(
      this.#doc,
      () => this.#apply([...updates, ...superseded.map(retraction)], updates, isTyping),
      this,
      false,
    )
  }

  #apply(changes: readonly Uint8Array[], updates: readonly Uint8Array[], isTyping: boolean): void {
    for (const update of changes) Y.applyUpdate(this.#doc, update, this)
    // What was taken back cannot be put back, so a field that returns to an earlier string needs new characters.
    const rest = this.isAhead && !isTyping && updateTowards([Y.encodeStateAsUpdate(this.#doc)], readText(updates))
    if (rest) Y.applyUpdate(this.#doc, rest, this)
  }
}
