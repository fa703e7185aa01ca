import { copyValue, type Document, type DocumentKey, equalValues, type Reading, type Snapshot } from '@fieldmesh/core'
import type { LiveResult } from '../api/options.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import type { Selection } from '../query/plan.ts'
import { matchOf, type Reader, Select } from '../query/select.ts'
import { includedCollections } from '../relations/include.ts'
import { present, type Queries, type Query } from './queries.ts'
import { changesBetween, type Shown } from './result-changes.ts'
import { Window } from './window.ts'

/** One query's result as it changes. Changes pile up in its window, not in a queue, so a slow reader costs no memory. */
export class LiveQuery {
  readonly query: Query
  readonly related: ReadonlySet<string>
  readonly #scope: StoreScope
  readonly #queries: Queries
  #window: Window
  /** Set when the window no longer says how the stored documents read. */
  #outdated = false
  #shown: Map<DocumentKey, Shown> | undefined
  /** Changes that came after the snapshot that is being read. */
  #deferred: Map<DocumentKey, Document | undefined> | undefined
  /** What the last `include` asked for. A related document matters only if it was or is among that. */
  #included: Selection[] = []
  #dirty = true
  #stopped = false
  #failure: { readonly error: unknown } | undefined
  #wake: (() => void) | undefined

  constructor(scope: StoreScope, queries: Queries, query: Query) {
    this.query = query
    this.related = new Set(includedCollections(query.includes))
    this.#scope = scope
    this.#queries = queries
    this.#window = new Window(query.order, query.limit)
  }

  get stopped(): boolean {
    return this.#stopped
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
    if (this.#deferred || this.#included.some(concerns)) this.#markDirty()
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
      const before = this.#shown
      const now = await this.#refresh().catch((error) => (this.#stopped ? undefined : Promise.reject(error)))
      if (!now || this.#stopped) break
      if (this.#failure) continue
      this.#shown = now
      const changes = changesBetween(before ?? new Map(), now)
      if (before && Object.values(changes).every((list) => list.length === 0)) continue
      return { docs: Array.from(now.values(), ({ document }) => document), changes }
    }
    return undefined
  }

  /** The result as of one commit: the window and the snapshot are fixed at the same moment. */
  async #refresh(): Promise<Map<DocumentKey, Shown>> {
    const deferred = new Map<DocumentKey, Document | undefined>()
    const source: Snapshot = await this.#scope.snapshotBetweenCommits(() => {
      this.#deferred = deferred
      this.#dirty = false
      if (this.#outdated) this.#window = new Window(this.query.order, this.query.limit)
      this.#outdated = false
    })
    try {
      const reader = this.#queries.reader(source)
      const shortfall = this.#window.shortfall
      if (shortfall)
        this.#window.extend(await new Select(reader, { ...this.query, ...shortfall }).all(), shortfall.limit)
      this.#included = []
      return await this.#show({ ...reader, onSelect: (selection) => this.#included.push(selection) })
    } finally {
      this.#deferred = undefined
      for (const [key, document] of deferred) if (this.#window.apply(key, document)) this.#dirty = true
      await source.close()
    }
  }

  async #show(reader: Reader): Promise<Map<DocumentKey, Shown>> {
    const rows = this.#window.visible(this.query.skip)
    const stale = rows.filter((row) => this.related.size > 0 || this.#shown?.get(row.key)?.row !== row)
    const fresh = await present(
      reader,
      this.query,
      stale.map(({ document }) => copyValue(document)),
    )
    const presented = new Map(stale.map(({ key }, at) => [key, fresh[at]]))
    return new Map(
      rows.map((row) => {
        const previous = this.#shown?.get(row.key)?.document
        const document = presented.get(row.key) ?? previous
        return [row.key, { row, document: (equalValues(previous, document) ? previous : document) as Document }]
      }),
    )
  }
}
