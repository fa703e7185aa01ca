import { ALL_KEYS, type KeyRange, type Source, startingWith, Tally } from '@fieldmesh/core'
import type { Change, ChangesByCollection } from '../records/change.ts'
import { segmentPrefix } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import { scanDocuments } from '../records/scan-documents.ts'
import type { Derivation, OnStored, Rebuild } from './derivation.ts'
import type { HighestKeys } from './highest-keys.ts'
import { isBoundary, putSegment, Segments } from './segments.ts'

/** The sums of digests by which two devices find the documents that they differ in. */
export class Digests implements Derivation {
  readonly #disk: Source
  readonly #highestKeys: Pick<HighestKeys, 'isUnstored'>
  readonly #loaded = new Map<string, Promise<Segments>>()

  constructor(disk: Source, highestKeys: Pick<HighestKeys, 'isUnstored'>) {
    this.#disk = disk
    this.#highestKeys = highestKeys
  }

  /** They are loaded when first needed, so that opening does not depend on the amount of data. */
  of(collection: string): Promise<Segments> {
    let segments = this.#loaded.get(collection)
    if (!segments) {
      segments = Segments.load(this.#disk, collection)
      this.#loaded.set(collection, segments)
      segments.catch(() => this.#loaded.delete(collection))
    }
    return segments
  }

  load(): void {
    this.#loaded.clear()
  }

  async summarise(changes: ChangesByCollection, overlay: Overlay): Promise<OnStored> {
    const onStored: OnStored[] = []
    for (const collection of changes.keys()) {
      const list = changes.get(collection) as readonly Change[]
      const segments = await this.of(collection)
      const cuts = segments.cutsFor(list, (range) => this.#tallyOnDisk(collection, range))
      onStored.push(segments.stage(list, cuts ? await cuts : [], overlay))
    }
    return () => {
      for (const apply of onStored) apply()
    }
  }

  async rebuild(collection: string, overlay: Overlay): Promise<Rebuild> {
    await overlay.deleteRange(startingWith(segmentPrefix(collection)))
    let segment = { start: ALL_KEYS.start, tally: new Tally() }
    return {
      add({ key, stored }) {
        if (isBoundary(key)) {
          putSegment(overlay, collection, segment)
          segment = { start: key, tally: new Tally() }
        }
        if (stored) segment.tally.addDigest(stored.digest)
      },
      finish: () => {
        putSegment(overlay, collection, segment)
        return () => this.#loaded.delete(collection)
      },
    }
  }

  async #tallyOnDisk(collection: string, range: KeyRange): Promise<Tally> {
    const tally = new Tally()
    if (this.#highestKeys.isUnstored(collection, range.start)) return tally
    for await (const documents of scanDocuments(this.#disk, collection, range)) {
      for (const { digest } of documents) tally.addDigest(digest)
    }
    return tally
  }
}
