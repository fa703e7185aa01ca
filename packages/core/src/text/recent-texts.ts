import * as Y from 'yjs'
import { equalBytes } from '../encoding/bytes.ts'
import { IndexedText } from './indexed-text.ts'

/** What is known of a text at one moment. */
export interface TextState {
  /** Its cell of each schema version. */
  updates: readonly Uint8Array[]
  readonly string: string
  readonly snapshot: string
  /** The update that was merged into the state before, to make this one. */
  readonly madeBy: Uint8Array | undefined
}

interface RecentText {
  /** It is at the first of the states. */
  readonly index: IndexedText
  /** The latest first. A write still reads its document as it was before, and may merge the same update twice. */
  readonly states: [TextState, ...TextState[]]
  /** The snapshot of each of the latest state's cells alone, once it has been asked for. */
  readonly ofCells: (string | undefined)[]
  /** An estimate of the memory that it takes. */
  bytes: number
}

const STATES_OF_TEXT = 3
/** A run with its two origins and its places in the lists takes about 270 bytes on Node. */
const BYTES_OF_RUN = 300

/**
 * The texts that were used last, indexed. A text is found by its bytes and not by its document, so nothing here can go
 * stale: after a write that failed, or one that came by another way, the stored bytes simply find nothing.
 */
export class RecentTexts {
  readonly #maxTexts: number
  readonly #maxBytes: number
  /** The most recently used first. */
  readonly #texts: RecentText[] = []

  constructor(maxTexts: number, maxBytes: number) {
    this.#maxTexts = maxTexts
    this.#maxBytes = maxBytes
  }

  stateOf(updates: readonly Uint8Array[]): TextState | undefined {
    for (const { states } of this.#texts) for (const state of states) if (isOf(state, updates)) return state
    return undefined
  }

  /** The latest state of a text that has this cell among several. */
  stateWithCell(cell: Uint8Array): TextState | undefined {
    return this.#withCell(cell)?.text.states[0]
  }

  /** The caller must not apply anything to it. */
  indexOf(updates: readonly Uint8Array[]): IndexedText | undefined {
    return this.#texts.find(({ states }) => isOf(states[0], updates))?.index
  }

  /** `doc` must hold exactly these updates. */
  remember(updates: readonly Uint8Array[], doc: Y.Doc): void {
    const index = IndexedText.of(doc)
    if (index) this.#keep({ index, states: [stateOf(index, updates, undefined)], ofCells: [], bytes: 0 })
  }

  /** As `mergeText`, or `undefined` if it cannot tell. */
  merge(known: Uint8Array, update: Uint8Array): Uint8Array | undefined {
    const text = this.#texts.find(({ states }) => isOf(states[0], [known]))
    if (!text) return this.#mergedBefore(known, update)
    const decoded = Y.decodeUpdate(update)
    if (text.index.covers(decoded)) return known
    this.#forget(text)
    if (!text.index.apply(decoded)) return undefined
    const merged = text.index.encode()
    this.#advance(text, [merged], update)
    return merged
  }

  /** Follows a merge into one cell of a text that has several. */
  noteMerge(known: Uint8Array, update: Uint8Array, merged: Uint8Array): void {
    const found = this.#withCell(known)
    if (!found) return
    const { text, at } = found
    this.#forget(text)
    const decoded = Y.decodeUpdate(update)
    if (!text.index.covers(decoded) && !text.index.apply(decoded)) return
    text.ofCells[at] = undefined
    this.#advance(text, text.states[0].updates.with(at, merged), update)
  }

  /** Each write's digest has the snapshot of every cell, and an older version's cell is long and seldom changes. */
  snapshotOfCell(cell: Uint8Array, compute: () => string): string {
    const found = this.#withCell(cell)
    if (!found) return compute()
    const snapshot = found.text.ofCells[found.at] ?? compute()
    found.text.ofCells[found.at] = snapshot
    return snapshot
  }

  #withCell(cell: Uint8Array): { text: RecentText; at: number } | undefined {
    for (const text of this.#texts) {
      const { updates } = text.states[0]
      const at = updates.length > 1 ? updates.findIndex((other) => equalBytes(other, cell)) : -1
      if (at >= 0) return { text, at }
    }
    return undefined
  }

  #mergedBefore(known: Uint8Array, update: Uint8Array): Uint8Array | undefined {
    for (const { states } of this.#texts) {
      const next = states[states.findIndex((state) => isOf(state, [known])) - 1]
      if (next?.madeBy && equalBytes(next.madeBy, update)) return next.updates[0]
    }
    return undefined
  }

  #advance(text: RecentText, updates: readonly Uint8Array[], madeBy: Uint8Array): void {
    text.states.unshift(stateOf(text.index, updates, madeBy))
    text.states.splice(STATES_OF_TEXT)
    this.#keep(text)
  }

  #forget(text: RecentText): void {
    this.#texts.splice(this.#texts.indexOf(text), 1)
  }

  #keep(text: RecentText): void {
    // The index holds about as much again as its latest state.
    text.bytes = [text.states[0], ...text.states].reduce((sum, state) => sum + bytesOf(state), 0)
    text.bytes += text.index.size * BYTES_OF_RUN
    if (text.bytes > this.#maxBytes) return
    this.#texts.unshift(text)
    let total = 0
    for (const [at, { bytes }] of this.#texts.entries()) {
      total += bytes
      if (total > this.#maxBytes || at === this.#maxTexts) this.#texts.length = at
    }
  }
}

function stateOf(index: IndexedText, updates: readonly Uint8Array[], madeBy: Uint8Array | undefined): TextState {
  return { updates: [...updates], string: index.toString(), snapshot: index.snapshot(), madeBy }
}

function isOf(state: TextState, updates: readonly Uint8Array[]): boolean {
  if (state.updates.length !== updates.length) return false
  for (let at = 0; at < updates.length; at++)
    if (!equalBytes(state.updates[at] as Uint8Array, updates[at] as Uint8Array)) return false
  // Each write decodes its own copy of the bytes, and asks several times. Keeping that copy spares comparing it again.
  state.updates = [...updates]
  return true
}

function bytesOf({ updates, string, madeBy }: TextState): number {
  return updates.reduce((sum, { length }) => sum + length, 2 * string.length + (madeBy?.length ?? 0))
}
