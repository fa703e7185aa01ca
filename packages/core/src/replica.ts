import type { Rights } from './access/rights.ts'
import type { FieldmeshError } from './errors.ts'
import type { KeyRange } from './key-range.ts'
import type { ShareLookup } from './query/share-lookup.ts'
import type { Digest, Tally } from './records/digest.ts'
import type { DocumentKey } from './values/id.ts'

/** Cells of one document, on their way between devices. */
export interface Delta {
  readonly collection: string
  readonly key: DocumentKey
  readonly record: Uint8Array
  /** It is all that the sender knows of the document, so a device that has none of it may show it. */
  readonly whole: boolean
  /** Of the document with this delta in it, where the sender knows that. It does not travel. */
  readonly digest?: Digest | undefined
}

export interface WholeDocument extends Delta {
  readonly digest: Digest
}

/**
 * `needs-whole`: it is part of a document that this device lacks. `declined`: this device takes no documents of
 * that collection now. An error says why it is refused.
 */
export type Receipt = 'stored' | 'needs-whole' | 'declined' | Outdated | FieldmeshError

/** The delta was dropped, since its document has been purged and is at this generation now. */
export interface Outdated {
  readonly purgedTo: number
}

export function isOutdated(receipt: Receipt): receipt is Outdated {
  return typeof receipt === 'object' && 'purgedTo' in receipt
}

/** For each collection, how many changes this device has made in it. */
export type Position = ReadonlyMap<string, number>

/** A place in the order of this device's changes to one collection. Documents that were written together share a number. */
export interface ChangeMark {
  /** The number of a document's last change here, or 0 if it was never changed here. */
  readonly sequence: number
  readonly key: string
}

/** Notes on how far sync has got, as JSON. They outlive a restart, but the latest and the least used may be lost. */
export interface Bookmarks {
  get(name: string): Promise<unknown>
  /** Only after a `get`. */
  set(name: string, value: unknown): void
}

/** Where a stored delta came from. Cells that a device migrated only for its own reading are neither local nor from anywhere. */
export interface DeltaSource {
  /** It is this device's own work. */
  readonly isLocal: boolean
  /** What `Replica.merge` was given with it. */
  readonly from: object | undefined
}

/** What one atomic batch changed. */
export interface Commit {
  /** Each has only the cells that were new here, beside the `current` whole record. */
  readonly deltas: readonly (Delta & DeltaSource & { readonly current: Uint8Array })[]
  /** Of the collections that it changed locally. */
  readonly position: Position
}

/** The digests of one collection, in key order. Meant for one burst of questions: it may keep what it has read. */
export interface DigestSet {
  tally(range: KeyRange): Promise<Tally>
  /** Up to `parts − 1` rising bounds, strictly inside the range, that cut it into pieces of similar count. */
  cut(range: KeyRange, parts: number): Promise<string[]>
  list(range: KeyRange): Promise<{ readonly key: DocumentKey; readonly digest: Digest }[]>
}

export interface ShareSearch extends ShareLookup {
  /** A cursor up to which the subscriber has been sent its share, if there is one. It need not be valid here. */
  readonly after: string | undefined
  matches(key: DocumentKey, record: Uint8Array): boolean
}

/** Finds what a subscriber needs without reading the whole collection. */
export interface ShareFinder {
  /** The place in this store's change feed of the last commit that `onCommit` has told of. */
  cursor(): string
  /**
   * The documents that match, in any order. It may leave out those that have not changed since `after`. The result is
   * `undefined` if only a scan can find them.
   */
  find(collection: string, search: ShareSearch): Promise<DocumentKey[] | undefined>
  /** The documents that this store has evicted since the cursor. `undefined` if there are too many, or it may have lost others. */
  evictedAfter(collection: string, cursor: string, most: number): Promise<DocumentKey[] | undefined>
}

export interface LatestSearch {
  readonly collections: ReadonlySet<string>
  /** A number in the change feed. Changes up to it are left out. */
  readonly after: number
  readonly most: number
}

export interface LatestChange {
  readonly collection: string
  readonly key: DocumentKey
  readonly digest: Digest
  /** The size of the document's record. */
  readonly bytes: number
}

export interface LatestChanges {
  /** Newest first. */
  readonly changes: readonly LatestChange[]
  /** False if the search stopped early, and so may have left some out. */
  readonly isAll: boolean
}

export interface Standing {
  readonly meshId: string
  readonly rights: Rights
  /** The collections that it subscribed to whole, if it keeps only a part of the mesh's documents. */
  readonly keptWhole?: readonly string[]
  /** The collections that it subscribed to with a filter. */
  readonly keptInPart?: readonly string[]
  /** Only a relay's acknowledgement counts. */
  readonly deliverTo?: 'relay'
}

/** A device's documents, as the sync protocol needs them. */
export interface Replica {
  /** It differs after any crash, restore, copy or eviction, in which the store may have lost what it had acknowledged. */
  readonly incarnation: string
  /** Throws if what can still be read is no longer stored, as when the directory has been removed. */
  checkStored(): void
  readonly bookmarks: Bookmarks
  /** For each peer, a number in the change feed. They are kept apart so that they never crowd out a bookmark. */
  readonly feedCursors: Bookmarks
  readonly shares: ShareFinder
  tallies(): ReadonlyMap<string, Tally>
  digests(collection: string): Promise<DigestSet>
  get(collection: string, key: DocumentKey): Promise<WholeDocument | undefined>
  /** In key order, a bounded batch at a time. With `skipsDeleted`, it leaves out those that are deleted for every view. */
  scan(collection: string, range: KeyRange, skipsDeleted?: boolean): AsyncIterable<WholeDocument[]>
  /** The documents last changed here after `from`, and no later than `last`, in that order, a bounded batch at a time. */
  changesAfter(collection: string, from: ChangeMark, last?: number): AsyncIterable<ChangeMark[]>
  /** The documents that changed last, here or by a peer's delta. Those of system collections are never among them. */
  latestChanges(search: LatestSearch): Promise<LatestChanges>
  /** Checks the deltas, and resolves once the valid ones are stored. Calls take effect in the order they are made. */
  merge(deltas: readonly Delta[], from: object): Promise<Receipt[]>
  /** Tells of each commit once it is stored, in order. Returns a function that stops it. */
  onCommit(listener: (commit: Commit) => void): () => void
  /** False while this device must upgrade. It then takes system collections only, and still offers all that it holds. */
  takesDocuments(): boolean
  /** The collections of which it takes nothing until it is upgraded, though it takes the others. It still offers these. */
  pausedCollections(): readonly string[]
  /** Whether the collection never leaves this device. Every other method here then behaves as if it did not exist. */
  isLocal?(collection: string): boolean
  /** For a cache: fetches what it lacks, before a round. It never rejects. */
  refresh?(): Promise<void>
  position(): Position
  /**
   * For each collection, how many of this device's changes are delivered. Replication decides that, and the replica only
   * keeps the marks. A crash may lose the latest, which only makes some changes pending again.
   */
  deliveryMark(collection: string): number
  setDeliveryMark(collection: string, count: number): void
  /** Marks the cells of these documents as sent, if each is still as its digest says. A later edit of them is then no conflict. */
  markSent(deltas: readonly Delta[]): void
  /** The mesh that this device belongs to, and its rights there. They hold while sync is stopped too. */
  standing(): Standing | undefined
  /** Remembers them. In a mesh that is new to it, every delivery mark goes back to 0. */
  join(standing: Standing): Promise<void>
}

/** What a store must ask of sync before it forgets documents, or relies on having all of them. */
export interface Custody {
  /** Whether this device is sent all of the collection, so that a document which it lacks has not reached it yet or does not exist. */
  keepsWhole(collection: string): boolean
  subscribesTo(collection: string, key: DocumentKey, record: Uint8Array): boolean
  /** Whether only a relay counts as a peer that keeps a collection. */
  needsRelay?(): boolean
  /** Those that no connected peer which keeps the whole collection holds with the same digest. */
  keptByNoPeer<T extends { readonly key: DocumentKey; readonly digest: Digest }>(
    collection: string,
    copies: readonly T[],
    signal: AbortSignal,
  ): Promise<readonly T[]>
}
