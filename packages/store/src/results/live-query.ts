import { copyValue, type Document, type DocumentKey, type Reading, type Snapshot } from '@fieldmesh/core'
import type { LiveResult, ResultChanges } from '../api/options.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import type { Selection } from '../query/plan.ts'
import { matchOf, type Reader, Select } from '../query/select.ts'
import { includedCollections } from '../relations/include.ts'
import { present, type Queries, type Query } from './queries.ts'
import { ShownResult } from './shown-result.ts'
import { Window } from './window.ts'

/** Each related change is tested against all that was included. After this many reads, one of all rows replaces them. */
const MAX_INCLUDED = 100

/** One query's result as it changes. Changes pile up in its window, not in a queue, so a slow reader costs no memory. */
export class LiveQuery {
  readonly query: Query
  readonly related: ReadonlySet<string>
  readonly #scope: StoreScope
  readonly #queries: Queries
  #window: Window
  /** Set when the window no longer says how the stored documents read. */
  #outdated = false
  readonly #shown = new ShownResult()
  /** As in a `Query`, these count the skipped rows too. The limit becomes the wanted one when the next result is begun. */
  #limit: number | undefined
  #wantedLimit: number | undefined
  /** Whether the next result is given even if it has no changes, as the first is. */
  #isOwed = true
  /** Changes that came after the snapshot that is being read. */
  #deferred: Map<DocumentKey, Document | undefined> | undefined
  /** What `include` has asked for. A related document matters only if it was or is among that. */
  #included: Selection[] = []
  /** Set when the related documents of any row may have changed. */
  #isIncludedStale = false
  #dirty = true
  #stopped = false
  #failure: { readonly error: unknown } | undefined
  #wake: (() => void) | undefined

  constructor(scope: StoreScope, queries: Queries, query: Query) {
    this.query = query
    this.related = new Set(includedCollections(query.includes))
    this.#scope = scope
    this.#queries = queries
    this.#limit = this.#wantedLimit = query.limit
    this.#window = new Window(query.order, query.limit)
  }

  get stopped(): boolean {
    return this.#stopped
  }

  /** The limit of the last result. */
  get limit(): number {
    return (this.#limit ?? Number.POSITIVE_INFINITY) - this.query.skip
  }

  /** Only the rows beyond those that it has are read. */
  raiseLimit(limit: number): void {
    if (this.#wantedLimit === undefined || this.query.skip + limit <= this.#wantedLimit) return
    this.#wantedLimit = this.query.skip + limit
    this.#markDirty()
  }

  /** The reading is shared with other live queries, and must not be changed. */
  noteChange(key: DocumentKey, reading: Reading | undefined): void {
    if (this.#outdated) return
    const match = (): Document | undefined => matchOf(this.query, reading)
    const bounded = this.query.filter.hasPattern ? this.#queries.environment.bounded : undefined
    const document = bounded ? bounded(match) : match()
    if (this.#deferred) this.#deferred.set(key, document)
    else if (this.#window.apply(key, document)) this.#markDirty()
  }

  noteRelatedChange(collection: string, readings: readonly (Reading | undefined)[]): void {
    const concerns = (selection: Selection): boolean =>
      selection.collection === collection && readings.some((reading) => matchOf(selection, reading))
    if (!this.#deferred && !this.#included.some(concerns)) return
    this.#isIncludedStale = true
    this.#markDirty()
  }

  /** Makes the next result a fresh query, as is needed when the view has changed. */
  startAgain(): void {
    this.#outdated = true
    this.#markDirty()
  }

  /** It has missed a change, so it follows no more, and its reader gets the error. */
  fail(error: unknown): void {
    this.#failure ??= { error }
    this.startAgain()
  }

  #markDirty(): void {
    this.#dirty = true
    this.#wake?.()
  }

  stop(): void {
    this.#stopped = true
    this.#wake?.()
  }

  /** Waits until the result differs from the last one given. `undefined` once stopped. One call at a time. */
  async next(): Promise<LiveResult<Document> | undefined> {
    while (!this.#stopped) {
      if (this.#failure) throw this.#failure.error
      if (!this.#dirty) {
        await new Promise<void>((resolve) => {
          this.#wake = resolve
        })
        continue
      }
      const changes = await this.#refresh().catch((error) => (this.#stopped ? undefined : Promise.reject(error)))
      if (!changes || this.#stopped) break
      if (this.#failure) continue
      if (!this.#isOwed && Object.values(changes).every((list) => list.length === 0)) continue
      this.#isOwed = false
      return { docs: this.#shown.documents(), changes }
    }
    return undefined
  }

  /** The result as of one commit: the window and the snapshot are fixed at the same moment. */
  async #refresh(): Promise<ResultChanges<Document>> {
    let isAllStale = false
    const deferred = new Map<DocumentKey, Document | undefined>()
    const source: Snapshot = await this.#scope.snapshotBetweenCommits(() => {
      this.#deferred = deferred
      this.#dirty = false
      this.#isOwed ||= this.#limit !== this.#wantedLimit
      this.#limit = this.#wantedLimit
      if (this.#outdated) this.#window = new Window(this.query.order, this.#limit)
      else this.#window.setLimit(this.#limit)
      isAllStale = this.#outdated || this.#isIncludedStale || this.#included.length > MAX_INCLUDED
      this.#outdated = this.#isIncludedStale = false
    })
    try {
      const reader = this.#queries.reader(source)
      const shortfall = this.#window.shortfall
      if (shortfall)
        this.#window.extend(await new Select(reader, { ...this.query, ...shortfall }).all(), shortfall.limit)
      if (isAllStale) this.#included = []
      return await this.#show({ ...reader, onSelect: (selection) => this.#included.push(selection) }, isAllStale)
    } finally {
      this.#deferred = undefined
      for (const [key, document] of deferred) if (this.#window.apply(key, document)) this.#dirty = true
      await source.close()
    }
  }

  #show(reader: Reader, isAllStale: boolean): Promise<ResultChanges<Document>> {
    return this.#shown.advance(this.#window.visible(this.query.skip), isAllStale, (rows) =>
      present(
        reader,
        this.query,
        rows.map(({ document }) => copyValue(document)),
      ),
    )
  }
}
