import { ALL_KEYS, type DocumentKey, type EvictionTerms, idOf, Pace, type Source } from '@fieldmesh/core'
import { clearStaleNotes, countEviction, leaveTrace, noteEvictedTotals } from '../commit/eviction-notes.ts'
import { feedEntries } from '../derivations/feed.ts'
import { referencesOf } from '../derivations/references.ts'
import { unsharedKey } from '../records/keys.ts'
import { Revision } from '../records/revision.ts'
import { scanDocuments } from '../records/scan-documents.ts'
import { StoredDocument } from '../records/stored-document.ts'
import type { Store } from '../store.ts'
import type { Window } from './window.ts'

export type Sweepable = Pick<Store, 'scope' | 'catalog' | 'queries' | 'writers' | 'environment'>

/** The most that one job evicts, so that the app's own writes never wait long behind it. */
const BATCH_DOCUMENTS = 200
const BATCH_BYTES = 1024 * 1024
/** Any more wait for the next scan, which comes when the window moves. */
const MAX_WAITING = 10_000

/**
 * `unacknowledged`: the feed will show the document again once a receipt covers it. `waiting`: a receipt covers it, but
 * not its attachments, or not this device's own write to it.
 */
type Verdict = 'evict' | 'stays' | 'wanted' | 'unacknowledged' | 'waiting'

/**
 * Evicts the documents of one collection that have left a window and are delivered. It scans the collection only when
 * the rules have changed. In between, it reads the part of the change feed that new receipts have come to cover.
 */
export class Sweeper {
  readonly #store: Sweepable
  readonly #collection: string
  readonly #window: Window
  readonly #terms: () => EvictionTerms | undefined
  readonly #waiting = new Set<DocumentKey>()
  /** The terms that the last sweep ran under, and the view that it read through. `undefined` calls for a scan. */
  #swept: (EvictionTerms & { readonly signature: string }) | undefined
  /** Whether some document stays only because it is subscribed to. If none does, a change of subscriptions frees none. */
  #sparedWanted = false
  #mayHaveDelivered = false

  constructor(store: Sweepable, collection: string, window: Window, terms: () => EvictionTerms | undefined) {
    this.#store = store
    this.#collection = collection
    this.#window = window
    this.#terms = terms
  }

  windowMoved(): void {
    this.#swept = undefined
  }

  /** Call it when a write or an attachment may have ceased to be pending. */
  deliveriesChanged(): void {
    this.#mayHaveDelivered = true
  }

  /** Does nothing if nothing has changed. One runs at a time, and the window must not move during it. */
  async sweep(signal: AbortSignal): Promise<void> {
    const terms = this.#terms()
    if (!terms || terms.keptThrough === 0) return
    const { signature } = this.#store.queries.viewOf(this.#collection)
    const last = this.#swept
    const pace = new Pace('Retention', { signal }, this.#store.environment)
    // A sweep that fails is followed by a scan.
    this.#swept = undefined
    if (last?.signature !== signature || (this.#sparedWanted && last.revision !== terms.revision)) {
      this.#sparedWanted = false
      this.#waiting.clear()
      const source = await this.#store.scope.source()
      await this.#evictAmong(scanDocuments(source, this.#collection, ALL_KEYS), terms, pace)
    } else if (terms.keptThrough > last.keptThrough || this.#mayHaveDelivered) {
      this.#mayHaveDelivered = false
      await this.#evictAmong(this.#newlyDelivered(last.keptThrough, terms.keptThrough), terms, pace)
    }
    this.#swept = { ...terms, signature }
  }

  async *#newlyDelivered(after: number, through: number): AsyncGenerator<StoredDocument[]> {
    const source = await this.#store.scope.source()
    const load = (key: DocumentKey): StoredDocument[] => {
      const stored = StoredDocument.load(source, this.#collection, key)
      return stored ? [stored] : []
    }
    for (const key of [...this.#waiting]) {
      this.#waiting.delete(key)
      yield load(key)
    }
    if (through <= after) return
    for await (const entries of feedEntries(source, after + 1)) {
      for (const { number, collection, key } of entries) {
        if (number > through) return
        if (collection === this.#collection && key !== '') yield load(key)
      }
    }
  }

  async #evictAmong(documents: AsyncIterable<StoredDocument[]>, terms: EvictionTerms, pace: Pace): Promise<void> {
    let keys: DocumentKey[] = []
    let bytes = 0
    for await (const some of documents) {
      for (const stored of some) {
        await pace.breathe()
        const document = new Revision(this.#collection, stored.key, stored)
        if (!this.#mayEvict(await this.#store.scope.source(), document, terms)) continue
        bytes += stored.bytes.length
        if (keys.push(stored.key) < BATCH_DOCUMENTS && bytes < BATCH_BYTES) continue
        await this.#evict(keys, pace)
        keys = []
        bytes = 0
      }
    }
    if (keys.length > 0) await this.#evict(keys, pace)
  }

  /** Each is judged again inside the commit queue, since it or the subscriptions may have changed since it was read. */
  #evict(keys: readonly DocumentKey[], pace: Pace): Promise<void> {
    const { scope, writers, environment } = this.#store
    return scope.write(async (batch) => {
      await clearStaleNotes(batch.overlay, writers)
      pace.check()
      const terms = this.#terms()
      const before = batch.changes.length
      for (const key of keys) {
        const document = batch.load(this.#collection, key)
        if (!terms) this.#wait(key)
        if (!terms || !this.#mayEvict(batch.overlay, document, terms)) continue
        leaveTrace(batch.overlay, document, environment.now())
        noteEvictedTotals(batch.overlay, writers, document)
        batch.evict(document)
      }
      if (batch.changes.length > before) countEviction(batch.overlay)
    })
  }

  /** It also notes what must happen before a document that stays is looked at again. */
  #mayEvict(source: Source, document: Revision, terms: EvictionTerms): boolean {
    const verdict = this.#judge(source, document, terms)
    if (verdict === 'wanted') this.#sparedWanted = true
    if (verdict === 'waiting') this.#wait(document.key)
    return verdict === 'evict'
  }

  #judge(source: Source, document: Revision, { keptThrough, isWanted }: EvictionTerms): Verdict {
    const { stored, key, collection, state } = document
    if (!stored) return 'stays'
    if (stored.number > keptThrough) return 'unacknowledged'
    const reading = this.#store.queries.viewOf(collection).read(idOf(key), state, false)
    // The fields of a newer app's document may mean something else than they seem to.
    if (!reading || reading.status === 'hidden' || !this.#window.hasLeft(reading.document)) return 'stays'
    if (isWanted(key, stored.record)) return 'wanted'
    const isPending = stored.unsent.sequence > this.#store.catalog.delivered(collection)
    return isPending || [...referencesOf(document).keys()].some((id) => source.get(unsharedKey(id)))
      ? 'waiting'
      : 'evict'
  }

  #wait(key: DocumentKey): void {
    if (this.#waiting.size < MAX_WAITING) this.#waiting.add(key)
  }
}
