import type { DocumentKey, Reading } from '@fieldmesh/core'
import type { Committer } from '../commit/commit-path.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import type { Change } from '../records/change.ts'
import { LiveQuery } from './live-query.ts'
import type { Queries, Query } from './queries.ts'

/** A query whose pattern has taken this long in one commit is run afresh instead, outside the commit. */
const MATCHING_MS = 50

/** Hands each commit to the live queries that it may concern. A changed document is read once, for all of them. */
export class LiveQueries {
  readonly #scope: StoreScope
  readonly #queries: Queries
  readonly #byCollection = new Map<string, Set<LiveQuery>>()

  constructor(scope: StoreScope, commits: Pick<Committer, 'onCommit'>, queries: Queries) {
    this.#scope = scope
    this.#queries = queries
    commits.onCommit(({ changes }) => {
      if (this.#byCollection.size === 0) return
      const spentMs = new Map<LiveQuery, number>()
      for (const change of changes) this.#dispatch(change, spentMs)
    })
    scope.closing.addEventListener('abort', () => {
      for (const queries of [...this.#byCollection.values()]) for (const live of queries) this.stop(live)
    })
  }

  start(query: Query): LiveQuery {
    this.#scope.checkUsable()
    const live = new LiveQuery(this.#scope, this.#queries, query)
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
    const view = this.#queries.viewOf(collection)
    let now: [Reading | undefined] | undefined
    let both: (Reading | undefined)[] | undefined
    for (const live of this.#byCollection.get(collection) ?? []) {
      try {
        now ??= [after.read(view)]
        if (live.query.collection === collection) this.#noteChange(live, key, now[0], spentMs)
        if (!live.related.has(collection)) continue
        both ??= [before.read(view), ...now]
        live.noteRelatedChange(collection, both)
      } catch (error) {
        live.fail(error)
      }
    }
  }

  #noteChange(live: LiveQuery, key: DocumentKey, reading: Reading | undefined, spentMs: Map<LiveQuery, number>): void {
    const { environment } = this.#queries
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
