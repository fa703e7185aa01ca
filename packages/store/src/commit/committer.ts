import { Buffer } from 'node:buffer'
import {
  generationOf,
  type KeyRange,
  type KeyValue,
  messageOf,
  type Outgoing,
  type Position,
  Tally,
  type View,
  type Warning,
  type WriteAhead,
} from '@fieldmesh/core'
import { Catalog } from '../catalog.ts'
import { Segments } from '../digests/segments.ts'
import { scanDocuments } from '../scan-documents.ts'
import { documentAddress } from '../storage/keys.ts'
import { amendUpstreamState } from '../upstream-state.ts'
import { Batch } from './batch.ts'
import type { Change } from './change.ts'
import type { BatchStore } from './commit-queue.ts'
import { HighestKeys } from './highest-keys.ts'

/** What one stored batch held. */
export interface Committed {
  readonly changes: readonly Change[]
  readonly warnings: readonly Warning[]
  /** Of the collections that it changed locally. */
  readonly position: Position
}

/** Stores each batch with all that derives from it, in one atomic write, and then tells the listeners. */
export class Committer implements BatchStore {
  readonly catalog = new Catalog()
  writeAhead: WriteAhead | undefined
  readonly #storage: KeyValue
  readonly #segments = new Map<string, Promise<Segments>>()
  readonly #highestKeys = new HighestKeys()
  readonly #listeners = new Set<(committed: Committed) => void>()
  readonly #viewOf: (collection: string) => View
  readonly #warn: (warning: Warning) => void
  /** A batch whose write failed. It may have reached the disk all the same, which shows once that has recovered. */
  #doubtful: Batch | undefined
  /** Set while a write is with the disk. */
  #afterWrite: (() => void)[] | undefined
  #stale = true

  constructor(storage: KeyValue, viewOf: (collection: string) => View, warn: (warning: Warning) => void) {
    this.#warn = warn
    this.#storage = storage
    this.#viewOf = viewOf
  }

  /** A listener that throws affects neither the write nor the other listeners. */
  onCommit(listener: (committed: Committed) => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  /** Runs `step` at a moment when the listeners have heard of exactly what is on disk. */
  async betweenCommits<T>(step: () => T): Promise<T> {
    const waiting = this.#afterWrite
    if (!waiting) return step()
    return new Promise((resolve) => waiting.push(() => resolve(this.betweenCommits(step))))
  }

  /** Loaded when first needed, so that opening does not depend on the amount of data. */
  segments(collection: string): Promise<Segments> {
    let segments = this.#segments.get(collection)
    if (!segments) {
      segments = Segments.load(this.#storage, collection)
      this.#segments.set(collection, segments)
      segments.catch(() => this.#segments.delete(collection))
    }
    return segments
  }

  /** Reads afresh what is kept in memory. After a failed write, only the disk knows whether it landed. */
  async load(): Promise<void> {
    await this.#reload()
  }

  /** Resolves with whether a failed write had landed. Its listeners are then told, or it would never be sent to a peer. */
  async #reload(): Promise<boolean> {
    if (this.#storage.needsRecovery) await this.#storage.recover()
    this.#segments.clear()
    await this.catalog.load(this.#storage)
    const landed = this.#doubtful && this.#hasLanded(this.#doubtful) ? this.#doubtful : undefined
    this.#doubtful = undefined
    this.#stale = false
    if (landed) this.#announce(landed.changes, landed.warnings, groupByCollection(landed.changes))
    return landed !== undefined
  }

  /** A batch is stored whole or not at all, so one of its documents tells. */
  #hasLanded({ changes, overlay }: Batch): boolean {
    const after = changes.at(-1)?.after
    if (!after) return false
    const address = documentAddress(after.collection, after.key)
    const [written, found] = [new Map(overlay.writes).get(address), this.#storage.get(address)]
    return written && found ? Buffer.compare(written, found) === 0 : !written && !found
  }

  async begin(): Promise<Batch> {
    if (this.#stale) await this.load()
    return new Batch(this.#storage, this.catalog, this.#highestKeys, this.#viewOf)
  }

  async commit(batch: Batch): Promise<void> {
    const settle =
      this.writeAhead &&
      (await this.writeAhead(batch.changes.filter(({ evicted }) => !evicted).map(toOutgoing), (entries) =>
        amendUpstreamState(batch.overlay, entries),
      ))
    try {
      await this.#store(batch)
      settle?.(true)
    } catch (error) {
      settle?.(false)
      throw error
    }
  }

  async #store(batch: Batch): Promise<void> {
    const { changes, warnings, overlay, isRepair } = batch
    if (isRepair) {
      this.#stale = true
      await this.#storage.write(overlay.writes)
      return this.load()
    }
    const byCollection = groupByCollection(changes)
    const onStored = [this.catalog.stage(byCollection, overlay)]
    if (overlay.isEmpty) return
    for (const [collection, list] of byCollection) {
      const tallyOnDisk = (range: KeyRange): Promise<Tally> => this.#tallyOnDisk(collection, range)
      onStored.push(await (await this.segments(collection)).stage(list, tallyOnDisk, overlay))
      if (list.some(({ before }) => !before)) await this.#highestKeys.raise(collection, list, this.#storage)
    }
    const waiting: (() => void)[] = []
    this.#afterWrite = waiting
    this.#stale = true
    try {
      await this.#storage.write(overlay.writes)
      this.#stale = false
      for (const apply of onStored) apply()
      this.#announce(changes, warnings, byCollection)
    } catch (error) {
      this.#doubtful = batch
      if (!(await this.#reload().catch(() => false))) throw error
    } finally {
      this.#afterWrite = undefined
      for (const step of waiting) step()
    }
  }

  async #tallyOnDisk(collection: string, range: KeyRange): Promise<Tally> {
    const tally = new Tally()
    if (this.#highestKeys.isUnstored(collection, range.start)) return tally
    for await (const documents of scanDocuments(this.#storage, collection, range)) {
      for (const { digest } of documents) tally.addDigest(digest)
    }
    return tally
  }

  #announce(changes: readonly Change[], warnings: readonly Warning[], byCollection: Map<string, Change[]>): void {
    const position = new Map<string, number>()
    for (const [collection, list] of byCollection) {
      if (list.some(({ origin }) => !origin)) position.set(collection, this.catalog.of(collection).written)
    }
    for (const listener of [...this.#listeners]) {
      try {
        listener({ changes, warnings, position })
      } catch (error) {
        const message = `A write was stored, but something that follows the writes failed on it: ${messageOf(error)}`
        this.#warn({ code: 'BACKGROUND_FAILED', message, error })
      }
    }
  }
}

function groupByCollection(changes: readonly Change[]): Map<string, Change[]> {
  const groups = new Map<string, Change[]>()
  for (const change of changes) {
    const group = groups.get(change.after.collection)
    if (group) group.push(change)
    else groups.set(change.after.collection, [change])
  }
  return groups
}

function toOutgoing({ before, after, delta, origin }: Change): Outgoing {
  const [was, is] = [before, after].map((stored) => (stored ? generationOf(stored.record) : 0))
  return {
    collection: after.collection,
    key: after.key,
    record: delta,
    whole: delta === after.record,
    origin,
    isPurge: was !== is,
  }
}
