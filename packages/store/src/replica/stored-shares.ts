import { type DocumentKey, Pace, type Path, type ShareFinder, type ShareSearch, type Source } from '@fieldmesh/core'
import { feedEntries, readHead } from '../derivations/feed.ts'
import { hasRoomFor, readRegistry } from '../derivations/index-registry.ts'
import { faultOfCursor, formatCursor, parseCursor } from '../feed/cursor.ts'
import type { Candidate } from '../query/candidates.ts'
import { planShare } from '../query/share-plans.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { Store } from '../store.ts'

type StoreParts = Pick<Store, 'scope' | 'catalog' | 'feed' | 'editor' | 'indexes' | 'environment'>

/** A relay adds indexes for its subscribers until a collection has this many. */
const MAX_SHARE_INDEXES = 8
/** The feed has the changes of every share. After more than this, an index is likely to find one share sooner. */
const MANY_CHANGES = 10_000
/** A larger share is left to a scan, which keeps no list of it and can begin to send at once. */
const MAX_FOUND = 100_000

type Batches = AsyncIterable<readonly Candidate[]>

interface Outcome {
  readonly found?: DocumentKey[]
  /** Nothing was found, and an index that is not ready would change that. */
  readonly awaitsIndex?: boolean
}

/** Finds subscribers' shares: in the change feed for one that returns, and otherwise in an index. */
export class StoredShares implements ShareFinder {
  readonly #store: StoreParts
  readonly #buildsIndexes: boolean
  /** The indexes that are being built for subscribers, by collection. */
  readonly #building = new Map<string, Promise<void>>()

  constructor(store: StoreParts, buildsIndexes: boolean) {
    this.#store = store
    this.#buildsIndexes = buildsIndexes
  }

  cursor(): string {
    const horizon = this.#store.feed.head
    return formatCursor({ horizon, since: horizon.number, position: horizon.number })
  }

  async find(collection: string, search: ShareSearch): Promise<DocumentKey[] | undefined> {
    if (this.#store.catalog.local.has(collection)) return []
    const { found, awaitsIndex } = await this.#search(collection, search)
    const building = this.#building.get(collection)
    if (!awaitsIndex || !building) return found
    // Building reads the collection once, however many subscribers wait for it, and goes on if their links are cut.
    await building
    return (await this.#search(collection, search)).found
  }

  async evictedAfter(collection: string, cursor: string, most: number): Promise<DocumentKey[] | undefined> {
    if (this.#store.catalog.local.has(collection)) return []
    return this.#read(async (source, pace) => {
      const position = positionOf(source, collection, cursor)
      if (position === undefined) return undefined
      const evicted = new Set<DocumentKey>()
      for await (const keys of changedAfter(source, collection, position)) {
        for (const key of keys) if (!StoredDocument.load(source, collection, key)) evicted.add(key)
        if (evicted.size > most) return undefined
        await pace.breathe()
      }
      return [...evicted]
    })
  }

  #search(collection: string, search: ShareSearch): Promise<Outcome> {
    return this.#read(async (source, pace) => {
      const position = positionOf(source, collection, search.after)
      let candidates: Batches | undefined =
        position === undefined ? undefined : changedAfter(source, collection, position)
      if (position === undefined || readHead(source).number - position > MANY_CHANGES) {
        const plan = await planShare(source, collection, this.#store.editor.viewOf(collection), search)
        if (this.#buildsIndexes) this.#addIndexes(source, collection, plan.fields)
        candidates = plan.candidates ?? candidates
        if (!candidates) return { awaitsIndex: plan.isIndexable }
      }
      const found = new Set<DocumentKey>()
      for await (const batch of candidates ?? []) {
        for (const candidate of batch) {
          const stored = typeof candidate === 'string' ? StoredDocument.load(source, collection, candidate) : candidate
          if (stored && search.matches(stored.key, stored.record)) found.add(stored.key)
        }
        if (found.size > MAX_FOUND) return {}
        await pace.breathe()
      }
      return { found: [...found] }
    })
  }

  /** One build runs at a time in a collection. A subscriber that waits for it asks again afterwards. */
  #addIndexes(source: Source, collection: string, fields: readonly Path[]): void {
    const { catalog, indexes } = this.#store
    // A peer can ask about any name, so nothing is built for a collection that does not exist here.
    if (this.#building.has(collection) || catalog.of(collection).tally.count === 0) return
    const registry = readRegistry(source, collection)
    const lacking = fields.filter((path) => hasRoomFor(registry, path, MAX_SHARE_INDEXES))
    if (lacking.length === 0) return
    const built = indexes.addInBackground(collection, lacking, MAX_SHARE_INDEXES)
    this.#building.set(
      collection,
      built.finally(() => this.#building.delete(collection)),
    )
  }

  async #read<T>(task: (source: Source, pace: Pace) => Promise<T>): Promise<T> {
    const { scope, environment } = this.#store
    const source = await scope.snapshotBetweenCommits(() => {})
    try {
      return await task(source, new Pace("Finding a subscriber's share", { signal: scope.closing }, environment))
    } finally {
      await source.close()
    }
  }
}

/** `undefined` unless the feed has every change that was made after the cursor. */
function positionOf(source: Source, collection: string, text: string | undefined): number | undefined {
  try {
    const cursor = text === undefined ? undefined : parseCursor(text)
    return cursor && !faultOfCursor(source, cursor, new Set([collection])) ? cursor.position : undefined
  } catch {
    // It is only a hint, and may be in the form of another release.
    return undefined
  }
}

async function* changedAfter(source: Source, collection: string, position: number): AsyncGenerator<DocumentKey[]> {
  for await (const entries of feedEntries(source, position + 1))
    yield entries.filter((entry) => entry.collection === collection && entry.key !== '').map(({ key }) => key)
}
