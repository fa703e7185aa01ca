import type { Id } from '@fieldmesh/core'
import type { AnyFields, Doc } from './documents.ts'

/** The latest change of one document. */
export interface FeedChange<T = AnyFields> {
  /** Pass it as `after` to go on from just after this change. */
  cursor: string
  collection: string
  id: Id
  /** `held`: it is stored, but this app does not read it. `evict`: this device has forgotten it, and others may not have. */
  type: 'write' | 'delete' | 'purge' | 'held' | 'evict'
  /** The document as it is now. Only a `write` has one. */
  doc?: Doc<T>
}

export interface FollowOptions {
  /** A cursor, or `'now'`. Without it, the feed starts from the beginning, and so has every document. */
  after?: string
  /** Only the changes of these. */
  collections?: readonly string[]
  signal?: AbortSignal
}

export interface ChangesOptions extends FollowOptions {
  /** By default 1,000. A page also ends once its documents take 16 MiB. */
  limit?: number
  timeout?: number
}

export interface ChangesPage {
  changes: FeedChange[]
  /** Pass it as `after` to get the next page. */
  cursor: string
  /** Whether there may be more already. */
  hasMore: boolean
}
