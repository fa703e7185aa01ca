import type { Custody, Environment, Files, ShareCursors, Snapshot, View, Warning } from '@fieldmesh/core'
import type { Job } from '../commit/commit-queue.ts'
import type { Committer } from '../commit/committer.ts'
import type { WriterSource } from '../commit/evicted-totals.ts'
import type { RelationGraph } from '../relations/graph.ts'
import type { Scope } from './scope.ts'

/** What the calls of a collection need from their store. As a scope, it is the store itself, outside any transaction. */
export interface Services extends Scope {
  readonly environment: Environment
  readonly committer: Committer
  readonly relations: RelationGraph
  /** Fires with `CLOSED` when the store begins to close. */
  readonly closing: AbortSignal
  viewOf(collection: string): View
  readonly custody: Custody
  readonly files: Files
  readonly shareCursors: ShareCursors
  /** The step can still join the commit queue, if it does so at once. Returns a function that takes it back. */
  beforeClose(step: () => void): () => void
  /** As `write`, for a job that nobody waits for, which may so be queued from inside a transaction. */
  enqueue<T>(job: Job<T>): Promise<T>
  mayWrite(collection: string): boolean
  readonly writers: WriterSource
  newId(): string
  warn(warning: Warning): void
  /** A snapshot that holds exactly the commits announced so far. The callback runs at the moment that it is taken. */
  snapshotBetweenCommits(atThatMoment: () => void): Promise<Snapshot>
  /** Throws if the store is closed, or if the caller is inside one of its transactions. */
  checkUsable(): void
}

/** One collection, as one scope sees it. */
export interface CollectionContext {
  readonly name: string
  readonly store: Services
  readonly scope: Scope
}
