import {
  type Arrivals,
  type CollectionReceipt,
  FieldmeshError,
  isSystemCollection,
  type Receipts,
  type Source,
  startingWith,
} from '@fieldmesh/core'
import { type Head, hasPassedThrough } from '../derivations/feed.ts'
import { decodeJson, encodeJson, readJson } from '../records/json.ts'
import { RECEIPT_PREFIX, receiptKey, settingKey, splitAddress } from '../records/keys.ts'
import type { Store } from '../store.ts'

type StoreParts = Pick<Store, 'scope' | 'committer' | 'catalog' | 'feed' | 'membership' | 'environment'>

const LAST_SYNC_KEY = settingKey('last-sync')
/** They move with every acknowledgement, which is too often to write them. */
const SAVE_AFTER_MS = 1000
const NO_RECEIPT: CollectionReceipt = { byKeeper: 0, byRelay: 0, changesAtRelay: 0, widens: false }

interface Entry {
  readonly receipt: CollectionReceipt
  /** The receipts of one mesh say nothing of another's peers. */
  readonly meshId: string | undefined
  /** A store that has lost writes up to here may give their numbers to other changes. */
  readonly head: Head
}

export class StoredReceipts implements Receipts {
  readonly #store: StoreParts
  readonly #entries = new Map<string, Entry>()
  readonly #unsaved = new Set<string>()
  readonly #numberAtOpen: number
  /** Of the collections that have been written since. */
  readonly #arrivals = new Map<string, number>()
  #lastSyncMs: number | undefined
  #cancelSave: (() => void) | undefined

  private constructor(store: StoreParts) {
    this.#store = store
    this.#numberAtOpen = store.feed.head.number
    store.committer.onCommit(({ changes }) => {
      for (const { after } of changes) if (after.stored) this.#arrivals.set(after.collection, store.feed.head.number)
    })
    store.scope.beforeClose(() => this.#saveIfDue())
  }

  /** Call it before any link listens to the store's commits, since links ask it about each. */
  static async load(store: StoreParts): Promise<StoredReceipts> {
    const receipts = new StoredReceipts(store)
    await receipts.#read(await store.scope.source()).catch((error) => {
      // The next sync gives new receipts, so damage to these must not keep the store from opening.
      if (!(error instanceof FieldmeshError) || error.code !== 'CORRUPT') throw error
    })
    return receipts
  }

  async #read(source: Source): Promise<void> {
    this.#lastSyncMs = readJson<number>(source, LAST_SYNC_KEY)
    for await (const entries of source.scan(startingWith(RECEIPT_PREFIX))) {
      for (const [key, value] of entries) {
        const entry = decodeJson<Entry>(value)
        if (hasPassedThrough(source, entry.head)) this.#entries.set(splitAddress(key).collection, entry)
      }
    }
  }

  arrivals(): Arrivals {
    const { catalog } = this.#store
    const synced = [...catalog.names()].filter((name) => !isSystemCollection(name) && !catalog.local.has(name))
    return new Map(synced.map((collection) => [collection, this.arrivalIn(collection)]))
  }

  arrivalIn(collection: string): number {
    return this.#arrivals.get(collection) ?? this.#numberAtOpen
  }

  collections(): Iterable<string> {
    return this.#entries.keys()
  }

  of(collection: string): CollectionReceipt {
    const entry = this.#entries.get(collection)
    return entry && entry.meshId === this.#store.membership.standing?.meshId ? entry.receipt : NO_RECEIPT
  }

  amend(collection: string, changes: Partial<CollectionReceipt>): void {
    const before = this.of(collection)
    if (Object.entries(changes).every(([name, value]) => before[name as keyof CollectionReceipt] === value)) return
    const { membership, feed } = this.#store
    const receipt = { ...before, ...changes }
    this.#entries.set(collection, { receipt, meshId: membership.standing?.meshId, head: feed.head })
    this.#unsaved.add(collection)
    this.#planSave()
  }

  get lastSyncMs(): number | undefined {
    return this.#lastSyncMs
  }

  noteSync(nowMs: number): void {
    this.#lastSyncMs = nowMs
    this.#planSave()
  }

  async save(): Promise<void> {
    this.#cancelSave?.()
    this.#cancelSave = undefined
    const collections = [...this.#unsaved]
    this.#unsaved.clear()
    try {
      await this.#store.scope.enqueue(({ overlay }) => {
        for (const name of collections) overlay.put(receiptKey(name), encodeJson(this.#entries.get(name)))
        if (this.#lastSyncMs !== undefined) overlay.put(LAST_SYNC_KEY, encodeJson(this.#lastSyncMs))
      })
    } catch (error) {
      for (const name of collections) this.#unsaved.add(name)
      throw error
    }
  }

  #planSave(): void {
    if (this.#store.scope.closing.aborted) return
    this.#cancelSave ??= this.#store.environment.setTimer(SAVE_AFTER_MS, () => this.#saveIfDue(), true)
  }

  /** What a full disk keeps from being saved goes with the next save. */
  #saveIfDue(): void {
    if (this.#cancelSave || this.#unsaved.size > 0) this.save().catch(() => {})
  }
}
