import { Buffer } from 'node:buffer'
import { setMaxListeners } from 'node:events'
import {
  ALL_RIGHTS,
  type Crypto,
  type Custody,
  checkCollectionName,
  closedError,
  type Environment,
  type Files,
  hashOfCollections,
  idGenerator,
  idOfPublicKey,
  isSystemCollection,
  type KeyValue,
  type Limits,
  mayWrite,
  plainView,
  type ShareCursors,
  type Signer,
  type Snapshot,
  type Source,
  type Standing,
  type View,
  type Warning,
} from '@fieldmesh/core'
import { deviceKey } from './access/device-key.ts'
import { Writers } from './access/writers.ts'
import type { Collection, TransactionCollection } from './api/collection.ts'
import { LocalAttachments } from './attachments/attachments.ts'
import { UndeliveredAttachments } from './attachments/undelivered.ts'
import { openCollection, scopedCollection } from './collection/open-collection.ts'
import type { Scope } from './collection/scope.ts'
import type { Services } from './collection/services.ts'
import { withView } from './collection/with-view.ts'
import { CommitQueue, type Job } from './commit/commit-queue.ts'
import { Committer } from './commit/committer.ts'
import { rebuildIndexes } from './indexes/declared-indexes.ts'
import { LiveQueries } from './live/live-queries.ts'
import { RelationGraph } from './relations/graph.ts'
import { readSetting } from './settings.ts'
import type { StorageBackend } from './storage/backend.ts'
import { Transactions } from './transaction/transactions.ts'

export interface StoreOptions {
  readonly environment: Environment
  readonly crypto: Crypto
  readonly relations?: RelationGraph
  readonly viewOf?: (collection: string) => View
  readonly warn?: (warning: Warning) => void
}

export interface StoreTransaction {
  collection(name: string, view?: () => View): TransactionCollection
}

/** One device's documents. Every write, local or remote, goes through `write`. */
export class Store implements Services {
  readonly environment: Environment
  readonly crypto: Crypto
  readonly relations: RelationGraph
  readonly viewOf: (collection: string) => View
  readonly warn: (warning: Warning) => void
  readonly newId: () => string
  readonly committer: Committer
  /** Until sync takes this over, no peer keeps anything. */
  custody: Custody = { keepsWhole: () => true, subscribesTo: () => false, keptByNoPeer: async (_, copies) => copies }
  shareCursors: ShareCursors = () => () => {}
  /** As of the last `sync.start`, in this run or an earlier one. */
  standing: Standing | undefined
  readonly files: Files
  readonly attachments: LocalAttachments
  readonly #beforeClose = new Set<() => void>()
  readonly #backend: StorageBackend
  readonly #storage: KeyValue
  readonly #undelivered: UndeliveredAttachments
  readonly #queue: CommitQueue
  readonly #transactions: Transactions
  readonly #live: LiveQueries
  readonly writers: Writers
  readonly #closing = new AbortController()
  #deviceKey!: Signer
  #incarnation = ''
  #closed: Promise<void> | undefined

  private constructor(backend: StorageBackend, options: StoreOptions) {
    this.environment = options.environment
    this.crypto = options.crypto
    this.relations = options.relations ?? new RelationGraph()
    this.viewOf = options.viewOf ?? (() => plainView)
    this.warn = options.warn ?? (() => {})
    this.newId = idGenerator(this.environment)
    this.#backend = backend
    // Any number of calls may be waiting on it.
    setMaxListeners(0, this.closing)
    this.files = backend.files
    const onLost = (error: Error): void => this.warn({ code: 'BACKGROUND_FAILED', message: error.message, error })
    this.#storage = backend.keyValue(this.environment, onLost)
    this.#undelivered = new UndeliveredAttachments(this.#storage, backend.files)
    this.attachments = new LocalAttachments(this, this.#undelivered)
    this.committer = new Committer(this.#storage, this.viewOf, this.warn)
    this.committer.onCommit(({ warnings }) => warnings.forEach(this.warn))
    this.committer.onCommit(({ changes }) => this.#undelivered.follow(changes))
    this.#queue = new CommitQueue(this.committer)
    this.#transactions = new Transactions(this)
    this.#live = new LiveQueries(this)
    this.writers = new Writers(this, this.environment, backend.provenWriter)
  }

  /** Takes over the backend, and closes it if the store cannot be opened. */
  static async open(backend: StorageBackend, options: StoreOptions): Promise<Store> {
    const store = new Store(backend, options)
    try {
      await store.committer.load()
      await store.#undelivered.load()
      store.#deviceKey = await deviceKey(store, backend.fingerprint, options)
      await store.writers.load(store.deviceId)
      store.standing = await readSetting<Standing>(store, 'mesh')
      store.#incarnation = store.writers.current + ((await readSetting<number>(store, 'evictions')) ?? '')
      return store
    } catch (error) {
      await store.#storage.close().catch(() => {})
      throw error
    }
  }

  /** Stays the same for the life of this store. A copy of it gets another. */
  get deviceId(): string {
    return idOfPublicKey(this.#deviceKey.publicKey)
  }

  /** As of opening. A store keeps its writer only if it was closed cleanly and has not been touched since. */
  get incarnation(): string {
    return this.#incarnation
  }

  checkInPlace(): void {
    this.#storage.checkInPlace()
  }

  get deviceKey(): Signer {
    return this.#deviceKey
  }

  mayWrite(collection: string): boolean {
    return mayWrite(this.standing?.rights ?? ALL_RIGHTS, collection)
  }

  get closing(): AbortSignal {
    return this.#closing.signal
  }

  collection(name: string): Collection {
    return openCollection(this, this.#live, checkCollectionName(name))
  }

  /** A collection through another view than the store's own, for reading and writing only. */
  collectionThrough(name: string, view: () => View): TransactionCollection {
    return this.#scoped(name, this, view)
  }

  #scoped(name: string, scope: Scope, view?: () => View): TransactionCollection {
    return scopedCollection({ name: checkCollectionName(name), store: view ? withView(this, name, view) : this, scope })
  }

  /** One that replicates like any other, and that apps do not see. */
  systemCollection(name: `$${string}`): Collection {
    return openCollection(this, this.#live, name)
  }

  /** Call it when `viewOf` has begun to read the same cells differently. */
  viewChanged(collection: string): void {
    this.#live.startAgain(collection)
    void rebuildIndexes(this, collection)
  }

  async transaction<T>(work: (tx: StoreTransaction) => T | Promise<T>, limits?: Limits): Promise<T> {
    return this.#transactions.run(
      (scope) => work({ collection: (name, view) => this.#scoped(name, scope, view) }),
      limits,
    )
  }

  async hash(): Promise<string> {
    await this.source()
    const documents = [...this.committer.catalog.tallies()].filter(([name]) => !isSystemCollection(name))
    return Buffer.from(hashOfCollections(new Map(documents)), 'latin1').toString('hex')
  }

  checkOutsideTransaction(): void {
    this.#transactions.checkOutside()
  }

  checkUsable(): void {
    this.checkOutsideTransaction()
    if (this.#closed) throw closedError()
  }

  async write<T>(job: Job<T>, alone?: boolean): Promise<T> {
    this.checkUsable()
    return this.#queue.run(job, alone)
  }

  async enqueue<T>(job: Job<T>): Promise<T> {
    if (this.#closed) throw closedError()
    return this.#queue.run(job)
  }

  async source(): Promise<Source> {
    this.checkUsable()
    if (this.#storage.readable) return this.#storage
    await this.#storage.recover()
    // Recovery may have brought a failed write to light, which any job makes known. A job may be the caller, so none is awaited.
    this.#queue.run(() => {}).catch(() => {})
    return this.#storage
  }

  async snapshot(): Promise<Snapshot> {
    await this.source()
    return this.#storage.snapshot()
  }

  async snapshotBetweenCommits(atThatMoment: () => void): Promise<Snapshot> {
    await this.source()
    return this.committer.betweenCommits(() => {
      const snapshot = this.#storage.snapshot()
      atThatMoment()
      return snapshot
    })
  }

  beforeClose(step: () => void): () => void {
    this.#beforeClose.add(step)
    return () => this.#beforeClose.delete(step)
  }

  /** Stores the writes already accepted and refuses any more. A transaction that has not finished is abandoned. */
  close(): Promise<void> {
    this.#closed ??= this.#close()
    return this.#closed
  }

  async #close(): Promise<void> {
    for (const step of [...this.#beforeClose]) step()
    // An empty job saves the latest confirmations. They are only a hint, so a full disk must not stop the close.
    const saved = this.#queue.run(() => {}).catch(() => {})
    this.#closing.abort(closedError())
    await Promise.all([saved, this.attachments.idle()])
    await this.#storage.close()
    if (!this.#storage.needsRecovery) await this.#backend.seal(this.writers.current)
  }
}
