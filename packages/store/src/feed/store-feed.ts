import {
  ALL_KEYS,
  after,
  cursorLost,
  type DocumentKey,
  type FeedQuery,
  idOf,
  type Pace,
  type Source,
  type View,
} from '@fieldmesh/core'
import type { ChangesPage, FeedChange } from '../api/feed.ts'
import type { Committer } from '../commit/commit-path.ts'
import type { StoreScope } from '../commit/store-scope.ts'
import { type Feed, type FeedEntry, feedEntries, readHead } from '../derivations/feed.ts'
import type { Change } from '../records/change.ts'
import { scanUnburied } from '../records/scan-documents.ts'
import { StoredDocument } from '../records/stored-document.ts'
import { type FeedCursor, faultOfCursor, formatCursor, parseCursor } from './cursor.ts'
import type { FeedSource } from './feed-calls.ts'
import type { ServedViews } from './served-views.ts'

export const PAGE_BYTES = 16 * 1024 * 1024

/** A document to tell the reader of, and the place just after it. */
interface Found {
  readonly entry: FeedEntry
  readonly stored: StoredDocument | undefined
  readonly place: Pick<FeedCursor, 'position' | 'key'>
}

/** Reads this store's own feed, in the order in which the changes arrived. */
export class StoreFeed implements FeedSource {
  readonly #scope: StoreScope
  readonly #commits: Pick<Committer, 'onCommit'>
  readonly #feed: Pick<Feed, 'head'>
  readonly #views: ServedViews

  constructor(scope: StoreScope, commits: Pick<Committer, 'onCommit'>, feed: Pick<Feed, 'head'>, views: ServedViews) {
    this.#scope = scope
    this.#commits = commits
    this.#feed = feed
    this.#views = views
  }

  async now(): Promise<string> {
    // The place is that of the call, so that a write which the caller makes next cannot be missed.
    const position = this.#feed.head.number
    await this.#views.record()
    const horizon = this.#feed.head
    return formatCursor({ horizon, since: horizon.number, position })
  }

  onChange(listener: () => void): () => void {
    return this.#commits.onCommit(listener)
  }

  cursorsOf(changes: readonly Change[], reached: string): string[] {
    // A collection that is new must be on record too, or its readers would not hear when it begins to read differently.
    if (changes.some(({ after }) => !this.#views.of(after.collection))) this.#views.record().catch(() => {})
    const [{ since, position: earlier }, horizon] = [parseCursor(reached), this.#feed.head]
    // A transaction tells of each document at its first change, and the feed has it at its last. So a cursor stays before
    // the lowest number that is still to be told.
    let position = horizon.number
    const cursors = changes.toReversed().map(({ after }) => {
      const cursor = formatCursor({ horizon, since, position })
      position = Math.min(position, after.stored ? after.stored.number - 1 : earlier)
      return cursor
    })
    return cursors.reverse()
  }

  async page({ after: given, collections, limit }: FeedQuery, pace: Pace): Promise<ChangesPage> {
    const cursor = given === undefined ? undefined : parseCursor(given)
    await this.#views.record()
    // A write that is still with the disk may yet be lost, so a reader must not see it.
    const source = await this.#scope.snapshotBetweenCommits(() => {})
    try {
      const fault = cursor && faultOfCursor(source, cursor, collections)
      if (fault) throw cursorLost(fault)
      const horizon = readHead(source)
      const { since, position, key } = cursor ?? { since: horizon.number, position: 0 }
      const changes: FeedChange[] = []
      let reached = formatCursor({ horizon, since, position, key })
      let bytes = 0
      for await (const batch of documentsAfter(source, { since, position, key }, collections, limit + 1)) {
        for (const { entry, stored, place } of batch) {
          const view = this.#views.of(entry.collection)
          if (!view || changes.length === limit || bytes >= PAGE_BYTES)
            return { changes, cursor: reached, hasMore: true }
          reached = formatCursor({ horizon, since, position: place.position, key: place.key })
          changes.push(changeOf(reached, entry.collection, entry.key, stored, view))
          bytes += stored?.record.length ?? 0
        }
        await pace.breathe()
      }
      return { changes, cursor: formatCursor({ horizon, since, position: horizon.number }), hasMore: false }
    } finally {
      await source.close()
    }
  }
}

/** Each batch loads its documents only as it is read, so a short page costs no more than it gives. */
async function* documentsAfter(
  source: Source,
  { since, position, key }: Omit<FeedCursor, 'horizon'>,
  collections: ReadonlySet<string> | undefined,
  expected: number,
): AsyncGenerator<Iterable<Found>> {
  for await (const all of feedEntries(source, key ? position : position + 1, expected)) {
    const entries = collections ? all.filter(({ collection }) => collections.has(collection)) : all
    let start = 0
    for (const [at, entry] of entries.entries()) {
      if (entry.key !== '') continue
      yield latestOf(source, entries.slice(start, at))
      start = at + 1
      if (entry.number > since) yield* restated(source, entry, entry.number === position ? key : undefined, expected)
    }
    yield latestOf(source, entries.slice(start))
  }
}

function* latestOf(source: Source, entries: readonly FeedEntry[]): Generator<Found> {
  for (const entry of entries) {
    const stored = StoredDocument.load(source, entry.collection, entry.key)
    if (!stored || stored.number === entry.number) yield { entry, stored, place: { position: entry.number } }
  }
}

/** A buried document is deleted through every view, and one that has changed since has an entry of its own. */
async function* restated(
  source: Source,
  { collection, number }: FeedEntry,
  lastKey: string | undefined,
  expected: number,
): AsyncGenerator<Found[]> {
  for await (const documents of scanUnburied(
    source,
    collection,
    { ...ALL_KEYS, start: lastKey ? after(lastKey) : '' },
    { expected },
  )) {
    yield documents
      .filter((stored) => stored.number < number)
      .map((stored) => ({
        entry: { collection, number, key: stored.key },
        stored,
        place: { position: number, key: stored.key },
      }))
  }
}

/** What a reader is told of a document as it is stored now. */
export function changeOf(
  cursor: string,
  collection: string,
  key: DocumentKey,
  stored: StoredDocument | undefined,
  view: View,
): FeedChange {
  const id = idOf(key)
  const state = stored?.decode()
  if (!state || state.cells.length === 0) return { cursor, collection, id, type: state ? 'purge' : 'evict' }
  // A deleted document of a version that this app ignores or rejects is deleted all the same.
  const reading = stored?.isBuried ? undefined : view.read(id, state)
  if (reading?.status === 'live') return { cursor, collection, id, type: 'write', doc: reading.document }
  return { cursor, collection, id, type: stored?.isBuried || reading?.status === 'deleted' ? 'delete' : 'held' }
}
