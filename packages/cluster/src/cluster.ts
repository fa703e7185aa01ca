import { setMaxListeners } from 'node:events'
import {
  type AttachmentId,
  type BlobStore,
  FieldmeshError,
  messageOf,
  type Replica,
  type Upstream,
  type UpstreamHost,
  type UpstreamLinks,
  unlessAborted,
  type WriteAhead,
  withDeadline,
} from '@fieldmesh/core'
import { REQUEST_MS } from './connection.ts'
import { ClusterFeed } from './feed.ts'
import { blobsForLinks, replicaForLinks } from './for-links.ts'
import type { Typed } from './messages.ts'
import { Reader } from './reader.ts'
import { PUBLISH_MS } from './stream.ts'
import { type ClusterFault, type ClusterOptions, Supervisor } from './supervisor.ts'
import { Upkeep } from './upkeep.ts'

const NO_CHANGES = (): void => {}

/** JetStream as a store's source of truth. Each batch goes there before it is stored, so the store holds nothing that it lacks. */
export class Cluster implements Upstream {
  readonly replica: Replica
  readonly blobs: BlobStore
  readonly feed = new ClusterFeed(
    () => this.#supervisor.joined?.followers ?? this.#supervisor.connected().followers,
    (task) => this.#within(PUBLISH_MS, task),
  )
  readonly #host: UpstreamHost
  readonly #options: ClusterOptions
  readonly #closing = new AbortController()
  readonly #supervisor: Supervisor
  readonly #upkeep: Upkeep

  constructor(host: UpstreamHost, options: ClusterOptions) {
    this.#host = host
    this.#options = options
    this.#upkeep = new Upkeep(host.blobs)
    const { signal } = this.#closing
    setMaxListeners(0, signal)
    this.#supervisor = new Supervisor(
      host,
      options,
      {
        sound: (objects) => this.#upkeep.begin(objects, (purged) => this.collectAttachments(undefined, purged), signal),
        recovered: () => {
          this.#upkeep.owesUploads = true
        },
      },
      signal,
    )
    const behind = {
      closing: signal,
      catchUp: () => this.catchUp(),
      keep: this.keep.bind(this),
      download: this.#download.bind(this),
    }
    this.replica = replicaForLinks(host, behind)
    this.blobs = blobsForLinks(host, behind)
  }

  /** What this mesh's subjects start with. */
  get prefix(): string | undefined {
    return this.#supervisor.joined?.names.prefix
  }

  get hasRebuilt(): boolean {
    return this.#supervisor.hasRebuilt
  }

  get fault(): ClusterFault | undefined {
    return this.#supervisor.fault
  }

  start(links: UpstreamLinks): Promise<void> {
    return this.#supervisor.start(links)
  }

  writeAhead: WriteAhead = async (deltas, amend) => {
    this.#upkeep.noteBatch(deltas)
    const byCollection = new Map<string, Typed[]>()
    for (const { collection, key, record, isPurge, from } of deltas) {
      // What a reader has brought from a stream is not sent back to it.
      if (from instanceof Reader) continue
      if (!byCollection.has(collection)) byCollection.set(collection, [])
      byCollection.get(collection)?.push({ key, record, type: isPurge ? 'purge' : 'write' })
    }
    if (byCollection.size === 0) return NO_CHANGES
    const { followers } = this.#supervisor.connected()
    let settle: (isStored: boolean) => void = NO_CHANGES
    const isStored = new Promise<boolean>((resolve) => {
      settle = (stored) => {
        if (!stored && deltas.some(({ isLocal }) => isLocal)) this.#host.doubtWriter()
        resolve(stored)
      }
    })
    try {
      await this.#within(2 * PUBLISH_MS, (signal) =>
        Promise.all(
          Array.from(byCollection, ([collection, changes]) =>
            followers.of(collection).publish(changes, isStored, signal),
          ),
        ),
      )
      amend(followers.unsavedBookmarks(byCollection.keys()))
      return settle
    } catch (cause) {
      settle(false)
      throw new FieldmeshError(
        'UNAVAILABLE',
        `NATS did not acknowledge the write, which may yet take effect: ${messageOf(cause)}`,
        { cause },
      )
    }
  }

  /** Waits a moment for the store to have all that was acknowledged through any relay. It never rejects. */
  async catchUp(collection?: string): Promise<void> {
    await this.#within(REQUEST_MS, async (signal) => {
      const { followers } = this.#supervisor.connected()
      if (collection === undefined || !followers.existing(collection)) await followers.discover()
      const behind = collection === undefined ? followers.all : [followers.existing(collection)]
      await Promise.all(behind.map((follower) => follower?.catchUp(signal)))
    }).catch(() => {})
  }

  async keep(id: AttachmentId): Promise<void> {
    try {
      await unlessAborted(this.#supervisor.connected().objects.upload(id), this.#closing.signal)
    } catch (cause) {
      this.#upkeep.owesUploads = true
      throw new FieldmeshError('UNAVAILABLE', `NATS did not take the attachment: ${messageOf(cause)}`, { cause })
    }
  }

  /** Removes from the object store what no document refers to, if this relay can know that. */
  async collectAttachments(graceMs?: number, purged: ReadonlySet<string> = new Set()): Promise<void> {
    const { rights } = this.#host.replica.standing() ?? {}
    if (!this.#supervisor.isReady || this.#options.collections || rights?.read !== '*') return
    const { followers, objects } = this.#supervisor.connected()
    await followers.discover()
    if (followers.hasPassedOver) return
    await Promise.all(followers.all.map((follower) => follower.catchUp(this.#closing.signal)))
    // A document that this relay lacks may refer to any object.
    await objects.removeUnused(purged, this.#supervisor.gap ? Number.POSITIVE_INFINITY : graceMs)
    // Another relay may have come to refer to one of them meanwhile.
    this.#upkeep.owesUploads = true
  }

  async close(): Promise<void> {
    this.#closing.abort(new FieldmeshError('CLOSED', 'The relay is stopping.'))
    await this.#supervisor.close()
    await this.#upkeep.working
  }

  async #download(id: AttachmentId): Promise<boolean> {
    const { nats, objects } = this.#supervisor.joined ?? {}
    return objects && !nats?.fault
      ? unlessAborted(objects.download(id), this.#closing.signal).catch(() => false)
      : false
  }

  #within<T>(timeout: number, task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return withDeadline('It', { timeout, signal: this.#closing.signal }, this.#host.environment, (signal) => {
      setMaxListeners(0, signal)
      return unlessAborted(task(signal), signal)
    })
  }
}
