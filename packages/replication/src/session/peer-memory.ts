import { keepRecent } from '@fieldmesh/core'

const REMEMBERED_PEERS = 4096

/** What one link leaves for the next to the same device. These are hints for speed: nothing that is sent depends on them. */
export interface PeerMemory {
  /** True from when a link opens until one of its ends closes it on purpose. */
  wasCut: boolean
  /** For each collection in which a walk through a share was cut short, the key at which it had arrived. */
  readonly walkedTo: Map<string, string>
  /** The collection whose share was being walked when the last round was cut short. */
  walking: string | undefined
  /** True from when a round opens with hints until a round ends, so that a series of short links pays for them once. */
  hasTriedShortcut: boolean
}

/** Keeps the memories of the peers that were met most recently. */
export class PeerMemories {
  readonly #memories = new Map<string, PeerMemory>()

  of(deviceId: string): PeerMemory {
    const memory = this.#memories.get(deviceId) ?? {
      wasCut: false,
      walkedTo: new Map(),
      walking: undefined,
      hasTriedShortcut: false,
    }
    return keepRecent(this.#memories, deviceId, memory, REMEMBERED_PEERS)
  }
}
