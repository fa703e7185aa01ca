import type { DocumentKey } from './values/id.ts'

/** For each collection, a number in the change feed that none of its documents has passed. */
export type Arrivals = ReadonlyMap<string, number>

/** What peers have acknowledged of one collection, whoever wrote it. It stays true while they are away. */
export interface CollectionReceipt {
  /** A peer that kept the whole collection has stored each document whose number in the change feed is at most this. */
  readonly byKeeper: number
  /** The same, of a relay. */
  readonly byRelay: number
  /** How many of this device's own changes a relay has stored. */
  readonly changesAtRelay: number
  /** One of those peers runs release 0.1, and so sends all that a widened filter matches. */
  readonly widens: boolean
}

/** Where a device keeps its receipts. A crash may lose the latest, which only puts off an eviction. */
export interface Receipts {
  /** As of the last commit that was published. */
  arrivals(): Arrivals
  arrivalIn(collection: string): number
  /** The collections that have a receipt. */
  collections(): Iterable<string>
  of(collection: string): CollectionReceipt
  amend(collection: string, changes: Partial<CollectionReceipt>): void
  /** Resolves once all that has been amended is stored. */
  save(): Promise<void>
  /** When a round last ended, in this run or an earlier one. */
  readonly lastSyncMs: number | undefined
  noteSync(nowMs: number): void
}

/** What sync allows retention to evict from one collection, at one moment. */
export interface EvictionTerms {
  /** The documents up to this number in the change feed are delivered. */
  readonly keptThrough: number
  /** Whether a peer would send the document back. */
  isWanted(key: DocumentKey, record: Uint8Array): boolean
  /** Rises when the collection's subscriptions change, and with them those answers. */
  readonly revision: number
}

/** A subscription whose filter moves. */
export interface MovingSubscription {
  /** Peers hear of the new filter in one message, and never of a moment without either. */
  move(filter: object): void
  end(): void
  /** `undefined` while nothing may be evicted. */
  terms(): EvictionTerms | undefined
}
