import {
  coalesce,
  isSystemCollection,
  SIGNED_COLLECTIONS,
  type UpstreamHost,
  type UpstreamState,
} from '@fieldmesh/core'
import type { Nats } from './connection.ts'
import { type Bookmark, Follower } from './follower.ts'
import type { Names } from './names.ts'
import { labelOf, Stream } from './stream.ts'

/** An app's layouts are written as it opens, before there is a cluster to tell. */
const ALWAYS_COPIED = '$layout'

/** A follower for each collection that this relay serves, as they come to exist here or in NATS. */
export class Followers {
  readonly #host: UpstreamHost
  readonly #nats: Nats
  readonly #names: Names
  readonly #served: readonly string[] | undefined
  readonly #signal: AbortSignal
  readonly #all = new Map<string, Follower>()
  readonly #knownStreams = new Set<string>()
  readonly #bookmarks: Map<string, Bookmark | undefined>
  /** The collections written since the bookmarks were last saved, each with the number of its latest batch. */
  readonly #unsaved = new Map<string, number>()
  #hasPassedOver = false
  #batches = 0
  #saved = ''

  constructor(
    host: UpstreamHost,
    nats: Nats,
    names: Names,
    served: readonly string[] | undefined,
    signal: AbortSignal,
  ) {
    this.#host = host
    this.#nats = nats
    this.#names = names
    this.#served = served
    this.#signal = signal
    this.#bookmarks = new Map((host.saved ?? []) as [string, Bookmark][])
    const layouts = this.#bookmarks.get(ALWAYS_COPIED)
    if (layouts) this.#bookmarks.set(ALWAYS_COPIED, { ...layouts, id: undefined })
    for (const collection of [...SIGNED_COLLECTIONS, ALWAYS_COPIED, ...host.replica.tallies().keys()])
      this.of(collection)
  }

  get all(): Follower[] {
    return [...this.#all.values()]
  }

  /** Whether some stream is not followed, because its collection is local here. */
  get hasPassedOver(): boolean {
    return this.#hasPassedOver
  }

  existing(collection: string): Follower | undefined {
    return this.#all.get(collection)
  }

  /** Makes its stream too, if there is none. */
  of(collection: string): Follower {
    const follower =
      this.#all.get(collection) ??
      new Follower(
        this.#host,
        collection,
        new Stream(this.#nats, this.#names, collection),
        this.#bookmarks.get(collection),
        this.#signal,
      )
    this.#all.set(collection, follower)
    this.#knownStreams.add(follower.stream.name)
    return follower
  }

  /** Follows the streams that other relays have made. */
  readonly discover = coalesce(async () => {
    const { streams } = this.#nats
    for await (const name of streams.names(`${this.#names.prefix}.changes.*`)) {
      if (this.#knownStreams.has(name)) continue
      const { collection } = labelOf(await streams.info(name))
      this.#knownStreams.add(name)
      // A follower rewrites its stream from the store, which never has the shared documents of a local collection.
      if (this.#host.replica.isLocal?.(collection)) this.#hasPassedOver = true
      else if (isSystemCollection(collection) || (this.#served?.includes(collection) ?? true)) this.of(collection)
    }
  })

  /**
   * The bookmarks to store with a batch that was published to these collections. They name its messages, so that after
   * a power cut the relay can tell whether NATS still has what the relay acknowledged.
   */
  unsavedBookmarks(written: Iterable<string>): UpstreamState {
    this.#batches++
    for (const collection of written) this.#unsaved.set(collection, this.#batches)
    return this.#bookmarksOf(this.#unsaved.keys())
  }

  async saveBookmarks(): Promise<void> {
    if (this.#unsaved.size === 0 && JSON.stringify(this.#bookmarksOf(this.#all.keys())) === this.#saved) return
    let [text, batches] = ['', 0]
    await this.#host.save(() => {
      const bookmarks = this.#bookmarksOf(this.#all.keys())
      ;[text, batches] = [JSON.stringify(bookmarks), this.#batches]
      return bookmarks
    })
    this.#saved = text
    for (const [collection, batch] of this.#unsaved) if (batch <= batches) this.#unsaved.delete(collection)
  }

  #bookmarksOf(collections: Iterable<string>): UpstreamState {
    return Array.from(collections, (collection) => [collection, this.of(collection).bookmark])
  }
}
