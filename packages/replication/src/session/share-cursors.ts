import { checkCollectionName } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { PeerWants } from '../deltas/peer-wants.ts'
import { MARK_SHARES, MAX_EVICTED, type Opening, type ShareMarks } from '../protocol/messages.ts'
import type { Calls } from '../wire/calls.ts'

/** For how many collections a subscriber keeps one peer's cursors. */
const MAX_KEPT = 100

/** Up to `cursor` in the peer's feed, this device had all that its subscriptions with this signature match there. */
interface Kept {
  readonly collection: string
  readonly signature: string
  readonly cursor: string
  /** A place in this device's own feed. Only what it has evicted or lost since then can make the claim untrue. */
  readonly own: string
}

export interface CursorOptions {
  readonly calls: Calls
  readonly gate: AccessGate
  readonly peerWants: PeerWants
  /** The name under which this peer's cursors are kept. */
  readonly bookmark: string
}

/**
 * Gives a subscribing peer cursors into this device's change feed, and keeps those that the peer gives. A subscriber keeps
 * its cursors in the store that has the documents, and writes them later. So a restore, a copy or a lost tail never leaves
 * it a cursor without the documents that it vouches for, and a relay need remember nothing.
 */
export class ShareCursors {
  readonly #options: CursorOptions
  /** The first round of the link makes up for whatever was evicted before this. */
  readonly #openedAt: string
  #roundBeganAt: string
  #given: { readonly cursor: string; readonly revision: number } | undefined

  constructor(options: CursorOptions) {
    this.#options = options
    this.#openedAt = options.gate.cursor()
    this.#roundBeganAt = this.#openedAt
  }

  roundBegan(): void {
    this.#roundBeganAt = this.#options.gate.cursor()
  }

  /** Call it only if the round has left the peer with all that it wants of what was here when the round began. */
  give(): void {
    const { calls, gate, peerWants } = this.#options
    const { interest, revision } = peerWants
    const cursor = this.#roundBeganAt
    if (this.#given?.cursor === cursor && this.#given.revision === revision) return
    this.#given = { cursor, revision }
    const shares = interest.filtered
      .filter((collection) => interest.takes(collection) && gate.compares(collection) && gate.sends(collection))
      .map((collection) => ({ collection, signature: interest.signatureOf(collection) }))
    // A link that fails reports that itself.
    if (shares.length > 0) calls.ask(MARK_SHARES, { cursor, shares }).catch(() => {})
  }

  async keep({ cursor, shares }: ShareMarks): Promise<undefined> {
    const { gate, bookmark } = this.#options
    const given = shares.map((share): Kept => ({ ...share, cursor, own: this.#openedAt }))
    const names = new Set(given.map(({ collection }) => checkCollectionName(collection)))
    // An app may subscribe to a collection only some time after it has started sync, so the others' cursors stay.
    const others = (await this.#kept()).filter(({ collection }) => !names.has(collection))
    gate.bookmarks.set(bookmark, [...given, ...others].slice(0, MAX_KEPT))
  }

  /** From where the peer may go on, if this device can tell it all that it has lost since. */
  async resume(collection: string): Promise<Opening['resume']> {
    const kept = (await this.#kept()).find((one) => one.collection === collection)
    const evicted = kept && (await this.#options.gate.evictedAfter(collection, kept.own, MAX_EVICTED))
    return kept && evicted && { cursor: kept.cursor, signature: kept.signature, evicted }
  }

  async #kept(): Promise<Kept[]> {
    const kept = await this.#options.gate.bookmarks.get(this.#options.bookmark)
    return Array.isArray(kept) ? kept : []
  }
}
