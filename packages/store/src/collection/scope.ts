import { type Snapshot, type Source, unlessAbortedInQueue } from '@fieldmesh/core'
import type { Job } from '../commit/commit-queue.ts'

/** Where a collection's calls read and write. */
export interface Scope {
  /** For a read of one key. */
  source(): Promise<Source>
  /** For a read of many keys, which must agree with each other. */
  snapshot(): Promise<Snapshot>
  /** All that the job stages is kept, or none of it. */
  write<T>(job: Job<T>, alone?: boolean): Promise<T>
}

export async function withSnapshot<T>(scope: Scope, read: (source: Source) => Promise<T>): Promise<T> {
  const snapshot = await scope.snapshot()
  try {
    return await read(snapshot)
  } finally {
    await snapshot.close()
  }
}

export async function writeUnlessAborted<T>(
  scope: Scope,
  job: Job<T>,
  signal: AbortSignal,
  alone?: boolean,
): Promise<T> {
  return unlessAbortedInQueue((queued: Job<T>) => scope.write(queued, alone), job, signal)
}
