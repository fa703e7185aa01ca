import type { Arrivals, Position } from '@fieldmesh/core'

/** What a session tells its device of the peer's acknowledgements, and asks of it. */
export interface Keeping {
  /** Whether only a relay's acknowledgement counts. */
  readonly needsRelay: boolean
  arrivals(): Arrivals
  arrivalIn(collection: string): number
  /** A peer that keeps these collections whole has stored all their documents up to here. */
  stored(arrivals: Arrivals, byRelay: boolean): void
  /** A relay has stored this device's own changes up to here. */
  relayed(position: Position): void
}

export interface TrackerOptions {
  isInStep(): boolean
  /** Resolves once the live deltas that are on their way have been answered or dropped. */
  flushed(): Promise<void>
  stored(arrivals: Arrivals): void
}

/**
 * Works out how far one peer has all of this device's documents, colleagues' edits included. A peer that is in step lacks
 * only the deltas that are on their way, so once those are answered it has everything that had arrived here before.
 */
export class ReceiptTracker {
  readonly #options: TrackerOptions
  #offered = new Map<string, number>()
  #isWaiting = false

  constructor(options: TrackerOptions) {
    this.#options = options
  }

  /** All up to here has been compared in a round, or has been given to the outbox if the peer wants it. */
  offered(arrivals: Iterable<readonly [string, number]>): void {
    this.#add(arrivals)
    if (!this.#isWaiting) void this.#confirm()
  }

  async #confirm(): Promise<void> {
    const { isInStep, flushed, stored } = this.#options
    this.#isWaiting = true
    while (this.#offered.size > 0 && isInStep()) {
      const arrivals = this.#offered
      this.#offered = new Map()
      await flushed()
      if (isInStep()) stored(arrivals)
      else this.#add(arrivals)
    }
    this.#isWaiting = false
  }

  #add(arrivals: Iterable<readonly [string, number]>): void {
    for (const [collection, number] of arrivals)
      if (number > (this.#offered.get(collection) ?? 0)) this.#offered.set(collection, number)
  }
}
