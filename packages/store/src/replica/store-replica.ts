import {
  type Bookmarks,
  type ChangeMark,
  type Commit,
  type Crypto,
  checkCollectionName,
  checkKey,
  checkRecord,
  checkSignedRecord,
  type Delta,
  type DigestSet,
  type DocumentKey,
  type DocumentState,
  FieldmeshError,
  isSignedCollection,
  isSystemCollection,
  type KeyRange,
  type LatestChanges,
  type LatestSearch,
  type Position,
  type Receipt,
  type Replica,
  type ShareFinder,
  type Standing,
  Tally,
  type WholeDocument,
} from '@fieldmesh/core'
import type { Batch } from '../commit/commit-path.ts'
import { LOCAL_LAYOUTS } from '../derivations/local-collections.ts'
import { Segments } from '../derivations/segments.ts'
import { sourceOf } from '../records/change.ts'
import { scanDocuments, scanUnburied } from '../records/scan-documents.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { Store } from '../store.ts'
import { StoredBookmarks } from './bookmarks.ts'
import { latestChanges } from './latest-changes.ts'
import { localChanges } from './local-changes.ts'
import { SegmentDigests } from './segment-digests.ts'
import { StoredShares } from './stored-shares.ts'

/** Decides whether documents from peers are taken. System collections are never put to it. */
export interface DocumentIntake {
  takesDocuments(): boolean
  pausedCollections(): readonly string[]
  /** Sees each valid delta before it is merged, and may stop taking documents because of it. */
  inspect(collection: string, delta: DocumentState): void
}

interface ReplicaOptions {
  /** Whether to add indexes on the fields that subscribers filter by. */
  readonly buildsIndexes?: boolean
}

const TAKES_ALL: DocumentIntake = { takesDocuments: () => true, pausedCollections: () => [], inspect() {} }

const NO_DIGESTS: DigestSet = { tally: async () => new Tally(), cut: async () => [], list: async () => [] }

/** The store as the sync protocol sees it. */
export class StoreReplica implements Replica {
  readonly incarnation: string
  readonly bookmarks: Bookmarks
  readonly feedCursors: Bookmarks
  readonly shares: ShareFinder
  readonly #store: Store
  readonly #intake: DocumentIntake
  readonly #pauseListeners: (() => void)[] = []

  constructor(store: Store, intake: DocumentIntake = TAKES_ALL, options: ReplicaOptions = {}) {
    const { buildsIndexes = false } = options
    this.#store = store
    this.#intake = intake
    this.incarnation = store.incarnation
    this.bookmarks = new StoredBookmarks(store.scope, store.environment)
    this.feedCursors = new StoredBookmarks(store.scope, store.environment, 'peer-cursors')
    this.shares = new StoredShares(store, buildsIndexes)
  }

  checkStored(): void {
    this.#store.checkInPlace()
  }

  takesDocuments(): boolean {
    return this.#intake.takesDocuments()
  }

  pausedCollections(): readonly string[] {
    const { local } = this.#store.catalog
    const paused = this.#intake.pausedCollections()
    return local.isEmpty ? paused : [...paused, ...local.usedByPeers()]
  }

  /** Tells when a peer first sends something under the name of a local collection, which pauses that collection. */
  onPausesChange(listener: () => void): void {
    this.#pauseListeners.push(listener)
  }

  isLocal(collection: string): boolean {
    return this.#store.catalog.local.has(collection)
  }

  tallies(): ReadonlyMap<string, Tally> {
    return this.#withoutLocal(this.#store.catalog.tallies())
  }

  async digests(collection: string): Promise<DigestSet> {
    if (this.isLocal(collection)) return NO_DIGESTS
    const { catalog, digests } = this.#store
    const source = await this.#store.scope.source()
    // A peer can ask about any name, so nothing is kept for a collection that does not exist here.
    const exists = catalog.of(collection).tally.count > 0
    return new SegmentDigests(source, await (exists ? digests.of(collection) : Segments.load(source, collection)))
  }

  async get(collection: string, key: DocumentKey): Promise<WholeDocument | undefined> {
    if (this.isLocal(collection)) return undefined
    const stored = StoredDocument.load(await this.#store.scope.source(), collection, key)
    return stored && toWhole(stored)
  }

  async *scan(collection: string, range: KeyRange, skipsDeleted = false): AsyncGenerator<WholeDocument[]> {
    if (this.isLocal(collection)) return
    const scan = skipsDeleted ? scanUnburied : scanDocuments
    for await (const documents of scan(await this.#store.scope.source(), collection, range)) {
      yield documents.map(toWhole)
    }
  }

  async *changesAfter(collection: string, from: ChangeMark, last?: number): AsyncGenerator<ChangeMark[]> {
    if (this.isLocal(collection)) return
    yield* localChanges(await this.#store.scope.source(), collection, from, last)
  }

  async latestChanges(search: LatestSearch): Promise<LatestChanges> {
    const collections = new Set([...search.collections].filter((collection) => !this.isLocal(collection)))
    return latestChanges(await this.#store.scope.source(), { ...search, collections })
  }

  async merge(deltas: readonly Delta[], from: object): Promise<Receipt[]> {
    this.#store.scope.checkUsable()
    // Checked before joining the queue, so that this overlaps the disk's work on the batch before.
    const checked = deltas.map((delta) =>
      checkDelta(delta, this.#store.membership.standing?.meshId, this.#store.crypto),
    )
    for (const [at, { collection }] of deltas.entries()) {
      const state = checked[at] as DocumentState | FieldmeshError
      if (this.isLocal(collection)) this.#noteUsedByPeers(collection)
      else if (!(state instanceof FieldmeshError || isSystemCollection(collection)))
        this.#intake.inspect(collection, state)
    }
    return this.#store.scope.write((batch) => {
      const [takesDocuments, paused] = [this.takesDocuments(), this.pausedCollections()]
      const takes = (collection: string): boolean =>
        isSystemCollection(collection) || (takesDocuments && !paused.includes(collection))
      return deltas.map((delta, at): Receipt => {
        const state = checked[at] as DocumentState | FieldmeshError
        if (state instanceof FieldmeshError) return state
        if (this.isLocal(delta.collection)) return 'declined'
        // A bare purge has no fields that an old app could misread, and tells it which of its writes were dropped.
        return takes(delta.collection) || state.cells.length === 0 ? mergeDelta(batch, delta, state, from) : 'declined'
      })
    })
  }

  onCommit(listener: (commit: Commit) => void): () => void {
    return this.#store.committer.onCommit(({ changes, position }) => {
      const deltas = changes.flatMap(({ after: { collection, key, stored }, delta, isWhole, cause }) =>
        stored && !this.isLocal(collection)
          ? {
              collection,
              key,
              record: delta,
              whole: isWhole,
              digest: stored.digest,
              current: stored.record,
              ...sourceOf(cause),
            }
          : [],
      )
      if (deltas.length > 0) listener({ deltas, position: this.#withoutLocal(position) })
    })
  }

  position(): Position {
    return this.#withoutLocal(this.#store.catalog.position())
  }

  deliveryMark(collection: string): number {
    return this.#store.catalog.delivered(collection)
  }

  setDeliveryMark(collection: string, count: number): void {
    this.#store.catalog.setDelivered(collection, count)
  }

  markSent(deltas: readonly Delta[]): void {
    const mark = (batch: Batch): void => {
      for (const { collection, key, digest } of deltas) batch.markSent(collection, key, digest)
    }
    // Losing this costs no more than a needless conflict event.
    this.#store.scope.write(mark).catch(() => {})
  }

  standing(): Standing | undefined {
    return this.#store.membership.standing
  }

  join(standing: Standing): Promise<void> {
    return this.#store.membership.join(standing)
  }

  #withoutLocal<T>(byCollection: ReadonlyMap<string, T>): ReadonlyMap<string, T> {
    if (this.#store.catalog.local.isEmpty && !byCollection.has(LOCAL_LAYOUTS)) return byCollection
    return new Map([...byCollection].filter(([collection]) => !this.isLocal(collection)))
  }

  #noteUsedByPeers(collection: string): void {
    const { catalog, scope } = this.#store
    if (!catalog.local.noteUsedByPeers(collection)) return
    // If this is not stored, the next delta teaches it again.
    scope.enqueue(({ overlay }) => catalog.local.stage(overlay)).catch(() => {})
    for (const listener of this.#pauseListeners) listener()
  }
}

function toWhole({ collection, key, record, digest }: StoredDocument): WholeDocument {
  return { collection, key, record, digest, whole: true }
}

function checkDelta(
  { collection, key, record }: Delta,
  meshId: string | undefined,
  crypto: Crypto,
): DocumentState | FieldmeshError {
  try {
    checkCollectionName(isSystemCollection(collection) ? collection.slice(1) : collection)
    checkKey(key)
    const state = checkRecord(record)
    if (isSignedCollection(collection)) checkSignedRecord(collection, key, state, meshId, crypto)
    return state
  } catch (error) {
    if (error instanceof FieldmeshError) return error
    throw error
  }
}

function mergeDelta(batch: Batch, delta: Delta, state: DocumentState, from: object): Receipt {
  const loaded = batch.load(delta.collection, delta.key)
  const { generation, cells } = loaded.state
  if (state.generation < generation) return { purgedTo: generation }
  const lacksRest = state.generation > generation || (state.generation === generation && cells.length === 0)
  if (lacksRest && !delta.whole) return 'needs-whole'
  try {
    batch.merge(loaded, state, { kind: 'remote', from }, { encoded: delta.record })
    return 'stored'
  } catch (error) {
    // Two texts can each be readable, and yet not together. That shows before anything is staged.
    if (error instanceof FieldmeshError && error.code === 'MALFORMED') return error
    throw error
  }
}
