import {
  type Crypto,
  type Custody,
  checkCollectionName,
  type Environment,
  type Files,
  fromLatin1,
  hashOfCollections,
  idGenerator,
  idOfPublicKey,
  isSystemCollection,
  type KeyValue,
  type LongCallOptions,
  Pace,
  plainView,
  type ShareCursors,
  type Signer,
  toHex,
  type View,
  type Warning,
} from '@fieldmesh/core'
import type { Collection, TransactionCollection } from './api/collection.ts'
import { LocalAttachments } from './attachments/attachments.ts'
import { UndeliveredAttachments } from './attachments/undelivered.ts'
import { deleteCalls } from './collection/delete-calls.ts'
import { editTextCall } from './collection/edit-text-call.ts'
import { evictCall } from './collection/evict-call.ts'
import { indexCalls } from './collection/index-calls.ts'
import { observeCall } from './collection/observe-call.ts'
import { readCalls } from './collection/read-calls.ts'
import { upsertManyCall } from './collection/upsert-many-call.ts'
import { writeCalls } from './collection/write-calls.ts'
import { Committer } from './commit/commit-path.ts'
import { readSetting, type Scope } from './commit/scope.ts'
import { StoreScope } from './commit/store-scope.ts'
import { type FormatProgress, upgradeFormat } from './commit/upgrade-format.ts'
import { Catalog } from './derivations/catalog.ts'
import { Compaction } from './derivations/compaction.ts'
import { Digests } from './derivations/digests.ts'
import { Feed } from './derivations/feed.ts'
import { HighestKeys } from './derivations/highest-keys.ts'
import { indexes } from './derivations/indexes.ts'
import { attachmentReferences } from './derivations/references.ts'
import { deviceKey } from './device/device-key.ts'
import { Membership } from './device/membership.ts'
import { Writers } from './device/writers.ts'
import { Editor } from './editing/editor.ts'
import { type HistoryOptions, HistoryRecorder } from './editing/history-recorder.ts'
import { ServedViews } from './feed/served-views.ts'
import { StoreFeed } from './feed/store-feed.ts'
import { IndexBuilder } from './query/index-builder.ts'
import type { StorageBackend } from './records/backend.ts'
import { RelationGraph } from './relations/graph.ts'
import { LiveQueries } from './results/live-queries.ts'
import { Queries } from './results/queries.ts'

export interface StoreOptions {
  readonly environment: Environment
  readonly crypto: Crypto
  readonly relations?: RelationGraph
  readonly viewOf?: (collection: string) => View
  readonly warn?: (warning: Warning) => void
  readonly history?: HistoryOptions
  /** For the upgrade of a store of an earlier format. */
  readonly upgrade?: LongCallOptions<FormatProgress>
}

/** What the calls of a collection ask of sync. Sync is built on the store, so it is named when a collection is opened. */
export interface Peers {
  readonly custody: Custody
  readonly shareCursors: ShareCursors
  /** The name of the device behind a writer, which is given in hexadecimal. */
  readonly deviceOf?: (writer: string) => string | undefined
}

const NO_PEERS: Peers = {
  custody: { keepsWhole: () => true, subscribesTo: () => false, keptByNoPeer: async (_, copies) => copies },
  shareCursors: () => () => {},
}

/** The parts that must read the disk before the rest can be made. */
interface Loaded
  extends Pick<
    Store,
    'committer' | 'scope' | 'catalog' | 'feed' | 'digests' | 'deviceKey' | 'writers' | 'membership' | 'incarnation'
  > {
  readonly keyValue: KeyValue
  readonly undelivered: UndeliveredAttachments
}

/** One device's documents. This file only joins the parts: `commit/commit-path.ts` is where writes happen. */
export class Store {
  readonly environment: Environment
  readonly crypto: Crypto
  readonly warn: (warning: Warning) => void
  readonly committer: Committer
  readonly scope: StoreScope
  readonly catalog: Catalog
  readonly feed: Feed
  readonly changes: StoreFeed
  readonly digests: Digests
  readonly deviceKey: Signer
  readonly writers: Writers
  readonly membership: Membership
  /** As of opening. A store keeps its writer only if it was closed cleanly and has not been touched since. */
  readonly incarnation: string
  readonly files: Files
  readonly attachments: LocalAttachments
  readonly indexes: IndexBuilder
  readonly queries: Queries
  readonly editor: Editor
  readonly #backend: StorageBackend
  readonly #keyValue: KeyValue
  readonly #live: LiveQueries
  readonly #newId: () => string
  readonly #viewListeners = new Set<(collection: string) => void>()
  #closed: Promise<void> | undefined

  /** Takes over the backend, and closes it if the store cannot be opened. */
  static async open(backend: StorageBackend, given: StoreOptions): Promise<Store> {
    const { environment, crypto, relations = new RelationGraph(), viewOf = () => plainView, warn = () => {} } = given
    const keyValue = backend.keyValue(environment, (error) =>
      warn({ code: 'BACKGROUND_FAILED', message: error.message, error }),
    )
    const catalog = new Catalog()
    const highestKeys = new HighestKeys(keyValue)
    const digests = new Digests(keyValue, highestKeys)
    const feed = new Feed(environment)
    const compaction = new Compaction(keyValue, catalog)
    // Any order gives the same result. The digests come before the highest keys only because that spares them some reads.
    const derivations = [indexes(viewOf), attachmentReferences, catalog, feed, digests, highestKeys, compaction]
    const committer = new Committer(keyValue, { derivations, catalog, feed, highestKeys }, warn)
    const scope = new StoreScope(keyValue, committer, environment, warn)
    const undelivered = new UndeliveredAttachments(keyValue, backend.files, catalog.local)
    const writers = new Writers(scope, environment, backend.provenWriter)
    try {
      await committer.load()
      const { upgrade = {} } = given
      await upgradeFormat(
        { scope, catalog, feed, compaction },
        new Pace('open', upgrade, environment),
        upgrade.onProgress,
      )
      await undelivered.loadAll(scope)
      const key = await deviceKey(scope, backend.fingerprint, given)
      await writers.load(idOfPublicKey(key.publicKey))
      const membership = await Membership.load(scope, catalog)
      const incarnation = writers.current + ((await readSetting<number>(scope, 'evictions')) ?? '')
      const loaded = {
        keyValue,
        committer,
        scope,
        catalog,
        feed,
        digests,
        undelivered,
        deviceKey: key,
        writers,
        membership,
        incarnation,
      }
      const { history = { deviceName: '', actor: undefined, keep: new Map() } } = given
      return new Store(backend, { environment, crypto, relations, viewOf, warn, history }, loaded)
    } catch (error) {
      await keyValue.close().catch(() => {})
      throw error
    }
  }

  private constructor(backend: StorageBackend, options: Required<Omit<StoreOptions, 'upgrade'>>, loaded: Loaded) {
    const { environment, relations, viewOf, warn } = options
    const { committer, scope, catalog, writers, membership } = loaded
    this.environment = environment
    this.crypto = options.crypto
    this.warn = warn
    this.committer = committer
    this.scope = scope
    this.catalog = catalog
    this.feed = loaded.feed
    this.changes = new StoreFeed(scope, committer, this.feed, new ServedViews(scope, catalog, this.feed, viewOf))
    this.digests = loaded.digests
    this.deviceKey = loaded.deviceKey
    this.writers = writers
    this.membership = membership
    this.incarnation = loaded.incarnation
    this.files = backend.files
    this.#backend = backend
    this.#keyValue = loaded.keyValue
    this.#newId = idGenerator(environment)
    committer.onCommit(({ warnings }) => warnings.forEach(warn))
    this.attachments = new LocalAttachments(
      { files: this.files, scope, commits: committer, local: catalog.local, environment, warn },
      loaded.undelivered,
      this.#newId,
    )
    this.indexes = new IndexBuilder({ scope, catalog, clock: environment, viewOf, warn })
    this.queries = new Queries(viewOf, relations, environment)
    const history = new HistoryRecorder(this.deviceId, options.history)
    this.editor = new Editor(viewOf, relations, { writers, membership, environment, history })
    this.#live = new LiveQueries(scope, committer, this.queries)
  }

  /** Stays the same for the life of this store. A copy of it gets another. */
  get deviceId(): string {
    return idOfPublicKey(this.deviceKey.publicKey)
  }

  /** With `actor`, here and in `collectionIn`, history records the writes as that actor's instead of the store's own. */
  collection(name: string, peers = NO_PEERS, actor?: string): Collection {
    return this.#collection(checkCollectionName(name), peers, actor)
  }

  /** One that replicates like any other, and that apps do not see. */
  systemCollection(name: `$${string}`): Collection {
    return this.#collection(name, NO_PEERS)
  }

  /**
   * The calls that work the same inside a transaction and outside. With `view`, the collection is read and written
   * through that one, and its indexes stay those of the store's own view.
   */
  collectionIn(scope: Scope, name: string, peers = NO_PEERS, view?: () => View, actor?: string): TransactionCollection {
    checkCollectionName(name)
    if (!view) return this.#scopedCalls(name, scope, this.editor.as(actor), this.queries, peers)
    const { viewOf: ownViewOf, relations, author } = this.editor.as(actor)
    const viewOf = (collection: string): View => (collection === name ? view() : ownViewOf(collection))
    const [editor, queries] = [new Editor(viewOf, relations, author), new Queries(viewOf, relations, this.environment)]
    return this.#scopedCalls(name, scope, editor, queries, peers)
  }

  #scopedCalls(name: string, scope: Scope, editor: Editor, queries: Queries, peers: Peers): TransactionCollection {
    const { custody, deviceOf = () => undefined } = peers
    const newId = this.#newId
    return {
      name,
      ...readCalls(name, scope, queries, this.catalog, deviceOf),
      ...writeCalls(name, scope, editor, queries, newId),
      ...deleteCalls(name, scope, { editor, queries, custody, newId }),
      upsertMany: upsertManyCall(name, scope, editor, this.environment, newId),
    }
  }

  #collection(name: string, peers: Peers, actor?: string): Collection {
    const { custody, shareCursors } = peers
    const editor = this.editor.as(actor)
    const { scope, committer: commits, queries, writers, environment, warn } = this
    return {
      ...this.#scopedCalls(name, scope, editor, queries, peers),
      ...indexCalls(name, scope, this.indexes, environment),
      observe: observeCall(name, queries, this.#live, warn),
      editText: editTextCall(name, {
        scope,
        commits,
        editor,
        shareCursors,
        randomBytes: environment.randomBytes,
        warn,
      }),
      evict: evictCall(name, scope, {
        queries,
        custody,
        isLocal: () => this.catalog.local.has(name),
        writers,
        now: environment.now,
      }),
    }
  }

  /** Call it when `viewOf` has begun to read the same cells differently. */
  viewChanged(collection: string): void {
    this.#live.startAgain(collection)
    void this.indexes.followView(collection)
    for (const listener of this.#viewListeners) listener(collection)
  }

  /** Returns a function that stops it. */
  onViewChange(listener: (collection: string) => void): () => void {
    this.#viewListeners.add(listener)
    return () => this.#viewListeners.delete(listener)
  }

  async hash(): Promise<string> {
    await this.scope.source()
    const documents = [...this.catalog.tallies()].filter(
      ([name]) => !isSystemCollection(name) && !this.catalog.local.has(name),
    )
    return toHex(fromLatin1(hashOfCollections(new Map(documents))))
  }

  checkInPlace(): void {
    this.#keyValue.checkInPlace()
  }

  /** Stores the writes already accepted and refuses any more. A transaction that has not finished is abandoned. */
  close(): Promise<void> {
    this.#closed ??= this.#close()
    return this.#closed
  }

  async #close(): Promise<void> {
    await Promise.all([this.scope.close(), this.attachments.idle()])
    await this.#keyValue.close()
    if (!this.#keyValue.needsRecovery) await this.#backend.seal(this.writers.current)
  }
}
