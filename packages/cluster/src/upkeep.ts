import type { BlobStore, Outgoing } from '@fieldmesh/core'
import type { Objects } from './objects.ts'

const MAX_PURGED = 10_000

/** What is owed to the object store: uploads that failed, and the removal of what purged documents referred to. */
export class Upkeep {
  owesUploads = true
  /** Resolves once nothing is under way. */
  working: Promise<void> | undefined
  readonly #purged = new Set<string>()
  #isPurging = false

  constructor(blobs: BlobStore) {
    // Beyond the limit they wait for the hourly collection.
    blobs.onReferences((_, dropped) => {
      for (const { id } of this.#isPurging ? dropped : []) if (this.#purged.size < MAX_PURGED) this.#purged.add(id)
    })
  }

  /** Call it before each batch is stored. */
  noteBatch(deltas: readonly Outgoing[]): void {
    this.#isPurging = deltas.some(({ isPurge }) => isPurge)
  }

  /** Starts on it, unless it is at work already. What fails stays owed. */
  begin(objects: Objects, remove: (purged: ReadonlySet<string>) => Promise<void>, signal: AbortSignal): void {
    const work = async (): Promise<void> => {
      const purged = new Set(this.#purged)
      if (purged.size > 0) await remove(purged)
      for (const id of purged) this.#purged.delete(id)
      if (!this.owesUploads) return
      this.owesUploads = false
      await objects.uploadAll(signal)
    }
    this.working ??= work()
      .catch(() => {
        this.owesUploads = true
      })
      .finally(() => {
        this.working = undefined
      })
  }
}
