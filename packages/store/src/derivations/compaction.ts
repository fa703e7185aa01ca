import { after, type KeyValue, startingWith } from '@fieldmesh/core'
import type { ChangesByCollection } from '../records/change.ts'
import { documentAddress, indexesPrefix } from '../records/keys.ts'
import type { Catalog } from './catalog.ts'
import type { Derivation, OnStored } from './derivation.ts'

/** Stepping over fewer deleted keys than this costs a scan little. */
const FEW = 2000
/** A compaction rewrites the documents that stay, so it waits until there is one that has gone for this many of those. */
const STAYING_PER_GONE = 8

/**
 * LevelDB keeps a record of each deleted key until it next compacts that file, and a scan must step over every one. So
 * when many documents have been buried or evicted, this asks for their range to be compacted.
 */
export class Compaction implements Derivation {
  readonly #keyValue: Pick<KeyValue, 'compact'>
  readonly #catalog: Pick<Catalog, 'of'>
  readonly #gone = new Map<string, { count: number; lowest: string; highest: string }>()

  constructor(keyValue: Pick<KeyValue, 'compact'>, catalog: Pick<Catalog, 'of'>) {
    this.#keyValue = keyValue
    this.#catalog = catalog
  }

  summarise(changes: ChangesByCollection): OnStored {
    return () =>
      changes.forEach((list, collection) => {
        for (const { before, after: now } of list)
          if (before.stored?.isBuried === false && now.stored?.isBuried !== false) this.noteGone(collection, now.key)
        this.compactIfDue(collection)
      })
  }

  noteGone(collection: string, key: string): void {
    const { count = 0, lowest = key, highest = key } = this.#gone.get(collection) ?? {}
    this.#gone.set(collection, {
      count: count + 1,
      lowest: key < lowest ? key : lowest,
      highest: key > highest ? key : highest,
    })
  }

  /** Call it once the deletions are stored. */
  compactIfDue(collection: string): void {
    const gone = this.#gone.get(collection)
    if (!gone || gone.count < Math.max(FEW, this.#catalog.of(collection).live / STAYING_PER_GONE)) return
    this.#gone.delete(collection)
    this.#keyValue.compact?.({
      start: documentAddress(collection, gone.lowest),
      end: after(documentAddress(collection, gone.highest)),
    })
    this.#keyValue.compact?.(startingWith(indexesPrefix(collection)))
  }
}
