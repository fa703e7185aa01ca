import type { Arrivals, Bookmarks } from '@fieldmesh/core'

/**
 * The number in this device's change feed up to which one peer had every document that it wanted, when they were last in
 * step. It never leaves this device. The peer may since have been restored, so it is only a hint.
 */
export class FeedCursor {
  /** As the last link left it. A cursor that cannot be read counts as none. */
  readonly remembered: Promise<number | undefined>
  readonly #cursors: Bookmarks
  readonly #peerId: string
  #reached = -1

  constructor(cursors: Bookmarks, peerId: string) {
    this.#cursors = cursors
    this.#peerId = peerId
    this.remembered = cursors.get(peerId).then(
      (number) => (typeof number === 'number' ? number : undefined),
      () => undefined,
    )
  }

  /** The peer has stored all that had arrived here by then. */
  advance(arrivals: Arrivals): void {
    const before = this.#reached
    for (const number of arrivals.values()) this.#reached = Math.max(this.#reached, number)
    if (this.#reached > before) this.#cursors.set(this.#peerId, this.#reached)
  }
}
