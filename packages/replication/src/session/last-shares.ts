import type { DocumentKey } from '@fieldmesh/core'

const MAX_PEERS = 4096
/** For all peers together. */
const MAX_KEYS = 1_000_000

type Share = ReadonlyMap<string, readonly DocumentKey[]>

/**
 * The documents that each subscriber had when its last link closed, by collection. It is only a guess at what that device
 * has now, but a right guess spares it listing them. The peers that left longest ago are forgotten first.
 */
export class LastShares {
  readonly #shares = new Map<string, Share>()
  #keys = 0

  get(deviceId: string, collection: string): readonly DocumentKey[] | undefined {
    return this.#shares.get(deviceId)?.get(collection)
  }

  set(deviceId: string, share: Share): void {
    this.#delete(deviceId)
    const size = sizeOf(share)
    if (size === 0 || size > MAX_KEYS) return
    this.#shares.set(deviceId, share)
    this.#keys += size
    for (const oldest of this.#shares.keys()) {
      if (this.#keys <= MAX_KEYS && this.#shares.size <= MAX_PEERS) break
      this.#delete(oldest)
    }
  }

  #delete(deviceId: string): void {
    this.#keys -= sizeOf(this.#shares.get(deviceId))
    this.#shares.delete(deviceId)
  }
}

function sizeOf(share: Share | undefined): number {
  return [...(share?.values() ?? [])].reduce((sum, keys) => sum + keys.length, 0)
}
