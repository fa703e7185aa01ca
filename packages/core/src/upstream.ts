import type { BlobStore } from './attachments/blob-store.ts'
import type { Environment } from './ports/environment.ts'
import type { Delta, DeltaSource, Replica } from './replica.ts'
import type { AttachmentId } from './values/attachment-token.ts'
import type { DocumentKey } from './values/id.ts'
import type { Warning } from './warning.ts'

/** One end of a way by which presence spreads: a link, or the other relays of a cluster. */
export interface GossipPeer {
  readonly gate: { compares(collection: string): boolean }
  readonly closed: Promise<unknown>
  /** How large an update may be without holding up other messages. Absent where that does not matter. */
  readonly stepBytes?: number
  gossip(update: Uint8Array): Promise<void>
}

export interface Outgoing extends Delta, DeltaSource {
  readonly isPurge: boolean
}

/** What an upstream keeps in the store, as entries of a map. */
export type UpstreamState = readonly (readonly [name: string, value: unknown])[]

/**
 * Sees each batch before it is stored, and stops it by rejecting. What it resolves with is told whether the batch was.
 * `amend` stores entries in the batch itself. They override the saved ones, until the next `amend` or `save`.
 */
export type WriteAhead = (
  deltas: readonly Outgoing[],
  amend: (entries: UpstreamState) => void,
) => Promise<(isStored: boolean) => void>

/** What a store that is only a cache gives to the source of truth behind it. */
export interface UpstreamHost {
  readonly replica: Replica
  readonly blobs: BlobStore
  readonly environment: Environment
  warn(warning: Warning): void
  /** Kept in the store, and dropped whenever that is opened with no upstream. */
  readonly saved: UpstreamState | undefined
  /** `state` is called in the write's turn, so that what it gives is no older than any amendment that it replaces. */
  save(state: () => UpstreamState): Promise<void>
  /** A write failed here and may yet arrive from upstream, so its writer's totals can no longer be known. */
  doubtWriter(): void
}

/** What an upstream asks of sync. Sync is built on the upstream, so it hands this over when it starts. */
export interface UpstreamLinks {
  readonly presence: { join(peer: GossipPeer): void; receive(update: Uint8Array, from: GossipPeer): void }
  /** Starts a round on every link. Call it when writes can be taken again. */
  reconcileAll(): void
}

/** A checked request for one page of the change feed. */
export interface FeedQuery {
  /** A cursor. `undefined` is the beginning. */
  readonly after: string | undefined
  readonly collections: ReadonlySet<string> | undefined
  readonly limit: number
}

/** Differs whenever a collection's documents are known to read differently. A reader is then given all of them again. */
export type SignatureOf = (collection: string) => string

/** The order of changes that all the caches of one upstream share, so that a cursor from one of them works on any. */
export interface UpstreamFeed {
  /** A cursor that no change made after this call is before. */
  now(signatureOf: SignatureOf): Promise<string>
  /** A cursor before which the store has published every change. */
  stored(signatureOf: SignatureOf): string
  /** Names the changed documents, each once the store has its change, until `take` refuses one or none is left. */
  read(
    query: FeedQuery,
    signatureOf: SignatureOf,
    take: (cursor: string, collection: string, key: DocumentKey) => boolean,
    signal: AbortSignal,
  ): Promise<{ cursor: string; hasMore: boolean }>
}

export interface Upstream {
  readonly feed: UpstreamFeed
  readonly writeAhead: WriteAhead
  /** As links must see them. */
  readonly replica: Replica
  readonly blobs: BlobStore
  /** Resolves once the store has caught up. The replica has joined its mesh by then, and no link is open. */
  start(links: UpstreamLinks): Promise<void>
  /** Resolves once upstream has an attachment that was put here. */
  keep(id: AttachmentId): Promise<void>
  close(): Promise<void>
}
