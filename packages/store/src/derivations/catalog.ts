import { ALL_KEYS, ByteReader, decodeSortKey, makeBytes, type Position, type Source, Tally } from '@fieldmesh/core'
import { applyToTally, type Change, type ChangesByCollection } from '../records/change.ts'
import { CATALOG_PREFIX, catalogKey, prefixed } from '../records/keys.ts'
import type { Overlay } from '../records/overlay.ts'
import type { Derivation, OnStored, Rebuild } from './derivation.ts'
import { LocalCollections } from './local-collections.ts'

/** The totals of one collection. */
export interface Totals {
  /** Of every stored document, deleted and purged ones included. */
  readonly tally: Tally
  readonly live: number
  /** How many changes this device has made. */
  readonly written: number
}

const NOTHING: Totals = { tally: new Tally(), live: 0, written: 0 }

/** The totals of every collection, kept in memory and stored with each commit that changes them. */
export class Catalog implements Derivation {
  readonly local = new LocalCollections()
  readonly #totals = new Map<string, Totals>()
  /** The delivery marks. They are replication's to move, and are here because each is stored beside its totals. */
  readonly #delivered = new Map<string, number>()
  /** A mark is stored with the next commit. Losing one only shows a change as pending until the next sync. */
  readonly #unsaved = new Set<string>()

  /** As they are in a snapshot. */
  static read(source: Source, collection: string): Totals {
    const bytes = source.get(catalogKey(collection))
    return bytes ? readTotals(new ByteReader(bytes)) : NOTHING
  }

  async load(source: Source): Promise<void> {
    this.local.load(source)
    for await (const entries of source.scan(prefixed(CATALOG_PREFIX, ALL_KEYS))) {
      for (const [key, bytes] of entries) {
        const collection = decodeSortKey(key.slice(CATALOG_PREFIX.length)) as string
        const reader = new ByteReader(bytes)
        this.#totals.set(collection, readTotals(reader))
        const delivered = reader.uint()
        // A write that failed may have carried marks, which are no less true for that.
        if (!this.#delivered.has(collection)) this.#delivered.set(collection, delivered)
        else if (this.delivered(collection) !== delivered) this.#unsaved.add(collection)
      }
    }
  }

  of(collection: string): Totals {
    return this.#totals.get(collection) ?? NOTHING
  }

  names(): Iterable<string> {
    return this.#totals.keys()
  }

  tallies(): Map<string, Tally> {
    return new Map(Array.from(this.#totals, ([collection, { tally }]) => [collection, tally]))
  }

  position(): Position {
    return new Map(Array.from(this.#totals, ([collection, { written }]) => [collection, written]))
  }

  /** A local collection has nowhere to deliver to, so none of its changes is pending. */
  delivered(collection: string): number {
    if (this.local.has(collection)) return this.of(collection).written
    return this.#delivered.get(collection) ?? 0
  }

  setDelivered(collection: string, count: number): void {
    this.#delivered.set(collection, count)
    this.#unsaved.add(collection)
  }

  /** For a store that moves to another mesh, where nobody has its changes. */
  forgetDeliveries(): void {
    for (const collection of this.#totals.keys()) this.setDelivered(collection, 0)
  }

  summarise(changes: ChangesByCollection, overlay: Overlay): OnStored {
    const next: { collection: string; totals: Totals }[] = []
    changes.forEach((list, collection) => void next.push({ collection, totals: advance(this.of(collection), list) }))
    this.#unsaved.forEach((collection) => {
      // A repair has staged newer totals than those in memory, so the mark waits for the next batch.
      if (overlay.has(catalogKey(collection))) return
      if (!changes.has(collection)) next.push({ collection, totals: this.of(collection) })
      this.#unsaved.delete(collection)
    })
    for (const { collection, totals } of next) this.put(overlay, collection, totals)
    return () => {
      for (const { collection, totals } of next) this.#totals.set(collection, totals)
    }
  }

  rebuild(collection: string, overlay: Overlay): Rebuild {
    const totals = { tally: new Tally(), live: 0, written: this.of(collection).written }
    return {
      add({ stored, isLive }) {
        if (stored) totals.tally.addDigest(stored.digest)
        totals.live += Number(isLive)
      },
      finish: () => {
        this.put(overlay, collection, totals)
        return () => this.#totals.set(collection, totals)
      },
    }
  }

  put(overlay: Overlay, collection: string, { tally, live, written }: Totals): void {
    const bytes = makeBytes((writer) => {
      tally.write(writer)
      writer.uint(live)
      writer.uint(written)
      writer.uint(this.delivered(collection))
    })
    overlay.put(catalogKey(collection), bytes)
  }
}

function readTotals(reader: ByteReader): Totals {
  return { tally: Tally.read(reader), live: reader.uint(), written: reader.uint() }
}

function advance(totals: Totals, changes: readonly Change[]): Totals {
  const tally = totals.tally.copy()
  let { live, written } = totals
  for (const change of changes) {
    applyToTally(tally, change)
    live += Number(change.after.isLive) - Number(change.before.isLive)
    if (change.cause.kind === 'local') written++
  }
  return { tally, live, written }
}
