import {
  type Cell,
  cellsAt,
  compareKeys,
  covers,
  type DocumentState,
  isTextCell,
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
  /** The stored cells that the doc was last given, if it needed nothing else. */
  #stored: readonly Cell[] | undefined

  constructor(doc: Y.Doc, path: Path) {
    this.#doc = doc
    this.#path = path
  }

  /**
   * `named` are the state's cells as its view reads them, and `gained` are the stored cells of every delta since the last
   * call. `isTyping` says that the doc has edits which are on their way.
   */
  show(state: DocumentState, named: readonly Cell[], gained: readonly Cell[], isTyping: boolean): void {
    const updates = textUpdatesAt(named, this.#path)
    const [register] = cellsAt(named, this.#path)
    const conversion = isTextMarker(register)
      ? undefined
      : updateTowards(updates, typeof register?.value === 'string' ? register.value : '')
    if (conversion) updates.push(conversion)
    const superseded = this.#provisional.filter((update) => !covers(updates, update))
    this.#provisional = updates.filter((update) => !state.cells.some(({ value }) => value === update))
    this.isAhead ||= superseded.length + this.#provisional.length > 0
    const before = this.#stored
    this.#stored = this.isAhead ? undefined : state.cells.filter(({ value }) => updates.includes(value as Uint8Array))
    const changes = updatesSince(before, this.#stored, gained) ?? [...updates, ...superseded.map(retraction)]
    Y.transact(this.#doc, () => this.#apply(changes, updates, isTyping), this, false)
  }

  /** Says that the document has changed in a way that the doc is not shown. */
  miss(): void {
    this.#stored = undefined
  }

  #apply(changes: readonly Uint8Array[], updates: readonly Uint8Array[], isTyping: boolean): void {
    for (const update of changes) Y.applyUpdate(this.#doc, update, this)
    // What was taken back cannot be put back, so a field that returns to an earlier string needs new characters.
    const rest = this.isAhead && !isTyping && updateTowards([Y.encodeStateAsUpdate(this.#doc)], readText(updates))
    if (rest) Y.applyUpdate(this.#doc, rest, this)
  }
}

/**
 * While the field is read from the same stored cells, the doc lacks only what those have gained. Giving it the whole cells
 * instead would take time by the length of the text's history.
 */
function updatesSince(
  before: readonly Cell[] | undefined,
  now: readonly Cell[] | undefined,
  gained: readonly Cell[],
): Uint8Array[] | undefined {
  const isAmong = (cells: readonly Cell[], cell: Cell): boolean => cells.some((other) => compareKeys(cell, other) === 0)
  if (!before || !now?.every((cell) => isAmong(before, cell))) return undefined
  return gained.filter((cell) => isTextCell(cell) && isAmong(now, cell)).map(({ value }) => value as Uint8Array)
}
