import { type Commit, coalesce, type Delta, type DocumentKey } from '@fieldmesh/core'
import type { AccessGate } from '../access/gate.ts'
import type { Interest } from '../protocol/interest.ts'
import { SHARE_DOCUMENTS } from '../protocol/messages.ts'
import { MAX_LISTED_BYTES, sizeOfList } from '../reconcile/ranges.ts'

/** Beyond this a round is asked for instead, whose walk tells the peer the same. */
const MAX_WAITING = 10_000

export interface HoldingOptions {
  readonly gate: AccessGate
  /** What this device wants now. */
  interest(): Interest
  tell(collection: string, keys: readonly DocumentKey[]): Promise<void>
  overflowed(): void
  failed(error: unknown): void
}

/**
 * Tells the peer of each document that this subscriber comes to have and does not send to it, because the peer does not
 * subscribe to it or this device may not write it. The peer would otherwise not know to send that document's changes.
 */
export class HoldingAnnouncer {
  readonly #options: HoldingOptions
  #waiting = new Map<string, DocumentKey[]>()
  #count = 0
  #told: Promise<void> = Promise.resolve()
  readonly #tellWaiting = coalesce(() => this.#tell().catch(this.#options.failed))

  constructor(options: HoldingOptions) {
    this.#options = options
  }

  /** `forwarded` are the deltas of the commit that go to the peer. */
  add({ deltas }: Commit, forwarded: readonly Delta[]): void {
    const { gate, interest, overflowed } = this.#options
    const mine = interest()
    if (!mine.data.subscriptions) return
    const sent = new Set(forwarded)
    const before = this.#count
    for (const delta of deltas) {
      const { collection, key, whole } = delta
      if (!whole || sent.has(delta) || gate.brought(delta) || mine.keepsWhole(collection)) continue
      if (!gate.compares(collection) || !(gate.sends(collection) || gate.receives(collection))) continue
      if (!this.#waiting.get(collection)?.push(key)) this.#waiting.set(collection, [key])
      this.#count++
    }
    if (this.#count > MAX_WAITING) {
      this.#take()
      overflowed()
    } else if (this.#count > before) this.#told = this.#tellWaiting()
  }

  /** Resolves once the peer has been told of all that has arrived so far, or the link has closed. */
  flushed(): Promise<void> {
    return this.#told
  }

  #take(): ReadonlyMap<string, DocumentKey[]> {
    const taken = this.#waiting
    this.#waiting = new Map()
    this.#count = 0
    return taken
  }

  async #tell(): Promise<void> {
    for (const [collection, keys] of this.#take()) {
      while (keys.length > 0) {
        let bytes = 0
        const full = keys.findIndex((key, at) => {
          bytes += sizeOfList([key])
          return at === SHARE_DOCUMENTS || bytes > MAX_LISTED_BYTES
        })
        await this.#options.tell(collection, keys.splice(0, full > 0 ? full : keys.length))
      }
    }
  }
}
