import { type Delta, type Digest, decodeRecord, digestOf } from '@fieldmesh/core'
import { type Named, nameOf } from '../protocol/messages.ts'

/** This bounds the memory. A round that moves more is usually a first sync, in which the peer has no copies that could win. */
const MAX_HELD = 10_000
const NO_RECORD = new Uint8Array()

/**
 * The documents that a peer has stored while it is catching up. It may have a newer copy of any of them, which the round
 * has yet to bring here. A `conflict` event fires only for unsent writes, so these count as sent only once the round ends.
 */
export class HeldAcknowledgements {
  readonly #held = new Map<string, Named & { digest: Digest | undefined }>()

  /** Returns those for which there is no room. */
  hold(deltas: readonly Delta[]): Delta[] {
    return deltas.filter((delta) => {
      const { collection, key, digest } = delta
      const name = nameOf(delta)
      if (this.#held.size >= MAX_HELD && !this.#held.has(name)) return true
      this.#held.set(name, { collection, key, digest })
      return false
    })
  }

  /** The peer's own copy has been stored here. If that has merged the two, it is now the state that the peer is known to have. */
  noteReceived(delta: Delta): void {
    const held = delta.whole && this.#held.size > 0 ? this.#held.get(nameOf(delta)) : undefined
    if (held) held.digest = digestOf(delta.key, decodeRecord(delta.record), delta.record)
  }

  /** They have no records, since an acknowledgement needs only the digest. */
  release(): Delta[] {
    const deltas = Array.from(this.#held.values(), (held) => ({ ...held, whole: true, record: NO_RECORD }))
    this.#held.clear()
    return deltas
  }
}
