import { type DocumentKey, idOf, type Reading } from '@fieldmesh/core'
import type { Services } from '../collection/services.ts'
import type { Change } from '../commit/change.ts'
import type { Query } from '../query/query.ts'
import type { StoredDocument } from '../stored-document.ts'
import { LiveQuery } from './live-query.ts'

/** A query whose pattern has taken this long in one commit is run afresh instead, outside the commit. */
const MATCHING_MS = 50

/** Hands each commit to the live queries that it may concern. A changed document is read once, for all of them. */
export class LiveQueries {
  readonly #store: Services
  readonly #byCollection = new Map<string, Set<LiveQuery>>()

  constructor(store: Services) {
    this.#store = store
    store.committer.onCommit(({ changes }) => {
      if (this.#byCollection.size === 0) return
      const spentMs = new Map<LiveQuery, number>()
      for (const change of changes) this.#dispatch(change, spentMs)
    })
    store.closing.addEventListener('abort', () => {
      for (const queries of [...this.#byCollection.values()]) for (const live of queries) this.stop(live)
    })
  }

  start(query: Query): LiveQuery {
    this.#store.checkUsable()
    const live = new LiveQuery(this.#store, query)
    for (const collection of [query.collection, ...live.related]) {
      this.#byCollection.set(collection, (this.#byCollection.get(collection) ?? new Set()).add(live))
    }
    return live
  }

  stop(live: LiveQuery): void {
    live.stop()
    for (const collection of [live.query.collection, ...live.related]) {
      const queries = this.#byCollection.get(collection)
      if (queries?.delete(live) && queries.size === 0) this.#byCollection.delete(collection)
    }
  }

  startAgain(collection: string): void {
    for (const live of this.#byCollection.get(collection) ?? []) live.startAgain()
  }

  /** A query that fails on a document fails alone. */
  #dispatch({ before, after }: Change, spentMs: Map<LiveQuery, number>): void {
    const { collection, key } = after
    const read = (stored: StoredDocument): Reading | undefined =>
      this.#store.viewOf(collection).read(idOf(key), stored.decode())
    let now: [Reading | undefined] | undefined
    let both: (Reading | undefined)[] | undefined
    for (const live of this.#byCollection.get(collection) ?? []) {
      try {
        now ??= [read(after)]
        if (live.query.collection === collection) this.#noteChange(live, key, now[0], spentMs)
        if (!live.related.has(collection)) continue
        both ??= [before && read(before), ...now]
        live.noteRelatedChange(collection, both)
      } catch (error) {
        live.fail(error)
      }
    }
  }

  #noteChange(live: LiveQuery, key: DocumentKey, reading: Reading | undefined, spentMs: Map<LiveQuery, number>): void {
    const { environment } = this.#store
    if (!live.query.filter.hasPattern) {
      live.noteChange(key, reading)
      return
    }
    const startMs = environment.elapsedMs()
    live.noteChange(key, reading)
    const spent = (spentMs.get(live) ?? 0) + environment.elapsedMs() - startMs
    spentMs.set(live, spent)
    if (spent > MATCHING_MS) live.startAgain()
  }
}
