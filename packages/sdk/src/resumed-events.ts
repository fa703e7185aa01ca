import {
  creationOf,
  type DocumentState,
  fromLatin1,
  isSystemCollection,
  Kind,
  newestTime,
  Pace,
  toHex,
} from '@fieldmesh/core'
import type { CollectionNames } from '@fieldmesh/schema-guard'
import {
  type Change,
  type ChangeEvent,
  eventOf,
  type FeedChange,
  type FeedSource,
  type Store,
  stateOf,
} from '@fieldmesh/store'

/** Where a database keeps its `ResumeEvents`. Only the relay uses it, for its server-sent events. */
export const RESUME_EVENTS: unique symbol = Symbol.for('fieldmesh.resumeEvents')

/** A stream begins with one that has no event, as soon as the reader's cursor is known to be good. */
export interface PlacedEvent {
  readonly cursor: string
  readonly event?: Omit<ChangeEvent, 'previous'>
}

/** `after` is a cursor, or `'now'`. The events go on until the signal fires. */
export type ResumeEvents = (
  after: string,
  collection: string | undefined,
  signal: AbortSignal,
) => AsyncGenerator<PlacedEvent, void>

type Watchable = Pick<Store, 'committer' | 'catalog' | 'feed' | 'onViewChange'>

const PAGE_CHANGES = 200
/** A reader that is further behind than this goes back to the feed, which costs no memory. */
const MAX_WAITING = 10_000
const MAX_WAITING_BYTES = 16 * 1024 * 1024

/**
 * `change` events that can be resumed. While the reader keeps up it gets every event, as a listener would. Whatever it has
 * missed is made up from the feed, which has only the latest change of each document.
 */
export function resumeEvents(
  store: Watchable & Pick<Store, 'scope' | 'queries' | 'writers' | 'environment'>,
  feed: FeedSource,
  names: CollectionNames,
): ResumeEvents {
  return async function* (after, collection, signal) {
    const collections = collection === undefined ? undefined : new Set([names.stored(collection)])
    const isWanted = (name: string): boolean =>
      !isSystemCollection(name) && !names.isHidden(name) && (collections?.has(name) ?? true)
    const pace = new Pace('Following changes', { signal }, store.environment)
    const live = new LiveChanges(store, feed, isWanted, signal)
    try {
      let cursor = after === 'now' ? await feed.now() : after
      for (let isFirst = true; isFirst || !signal.aborted; isFirst = false) {
        live.hasMissed = false
        const page = await feed.page({ after: cursor, collections, limit: PAGE_CHANGES }, pace)
        const isLive = !page.hasMore && live.begin(page.cursor)
        if (isFirst) yield { cursor }
        for (const change of page.changes.filter(({ collection }) => isWanted(collection))) {
          const event = replayed(change, await stateOf(store.scope, change.collection, change.id), store.writers.recent)
          yield { cursor: change.cursor, event: { ...event, collection: names.shown(change.collection) } }
        }
        cursor = page.cursor
        for await (const [change, placed] of isLive ? live.changes() : []) {
          cursor = placed
          const event = eventOf(change, store.queries.viewOf(change.after.collection))
          if (event) yield { cursor, event: { ...event, collection: names.shown(event.collection) } }
        }
      }
    } finally {
      live.stop()
    }
  }
}

/** Keeps the changes of each commit for one reader, from `begin` until the reader falls behind. */
class LiveChanges {
  /** Whether there has been a commit that it did not keep. */
  hasMissed = false
  readonly stop: () => void
  #waiting: (readonly [Change, string])[] = []
  #bytes = 0
  /** The cursor after the last change that it kept. `undefined` while it keeps none. */
  #reached: string | undefined
  #wake = (): void => {}

  constructor(store: Watchable, feed: FeedSource, isWanted: (collection: string) => boolean, signal: AbortSignal) {
    const end = (): void => {
      this.hasMissed = true
      this.#reached = undefined
      this.#wake()
    }
    let { invalidations } = store.feed
    const stopListening = store.committer.onCommit(({ changes: all }) => {
      // After a repair the reader must be told that its cursor is lost. A live event would give it a good one instead.
      if (invalidations !== store.feed.invalidations) end()
      invalidations = store.feed.invalidations
      const changes = all.filter(({ after }) => isWanted(after.collection))
      if (changes.length === 0) return
      const isFull = this.#waiting.length + changes.length > MAX_WAITING || this.#bytes > MAX_WAITING_BYTES
      if (this.#reached === undefined || isFull) return end()
      for (const [at, cursor] of feed.cursorsOf(changes, this.#reached).entries()) {
        const change = changes[at] as Change
        this.#waiting.push([change, cursor])
        this.#bytes += change.after.stored?.record.length ?? 0
        this.#reached = cursor
      }
      this.#wake()
    })
    // Only the feed tells of documents that read differently without having been written.
    const stopWatchingViews = store.onViewChange((collection) => {
      if (isWanted(collection) && store.catalog.of(collection).tally.count > 0) end()
    })
    signal.addEventListener('abort', end)
    this.stop = () => {
      stopWatchingViews()
      stopListening()
      signal.removeEventListener('abort', end)
    }
  }

  /** The reader has had everything up to the cursor, unless a commit was missed meanwhile. It says whether it has begun. */
  begin(cursor: string): boolean {
    if (!this.hasMissed) this.#reached = cursor
    return !this.hasMissed
  }

  async *changes(): AsyncGenerator<readonly [Change, string]> {
    while (this.#waiting.length > 0 || this.#reached !== undefined) {
      const some = this.#waiting
      ;[this.#waiting, this.#bytes] = [[], 0]
      if (some.length > 0) yield* some
      else
        await new Promise<void>((resolve) => {
          this.#wake = resolve
        })
    }
  }
}

/** The feed does not know what the reader had before, so a document is an `insert` only if nothing has been written since. */
function replayed(
  { collection, id, type, doc }: FeedChange,
  { cells }: DocumentState,
  ownWriters: readonly string[],
): Omit<ChangeEvent, 'previous'> {
  const newest = newestTime(cells)
  const last = cells.find(({ kind, stamp }) => stamp.time === newest && (kind === Kind.touch || kind === Kind.deletion))
  const isOwn = type === 'evict' || (last !== undefined && ownWriters.includes(toHex(fromLatin1(last.stamp.writer))))
  const event = { collection, id, doc: doc as ChangeEvent['doc'], origin: isOwn ? 'local' : 'remote' } as const
  if (type === 'held') return { ...event, type: 'delete', held: true }
  return { ...event, type: type !== 'write' ? type : creationOf(cells)?.stamp.time === newest ? 'insert' : 'update' }
}
