import type { KeyRange } from '../key-range.ts'

/** A key is bytes, held one in each character, and keys are in the order of their bytes. */
export type Entry = readonly [key: string, value: Uint8Array]

export interface ScanOptions {
  readonly reverse?: boolean
  /** How many entries the caller expects to need. It sizes the first batch, and later batches grow. */
  readonly expected?: number
}

/** Ordered keys and values to read from: the disk, a snapshot of it, or a batch on top of it. */
export interface Source {
  /** The caller must not change the bytes. A damaged value throws `CORRUPT`, and is never returned. */
  get(key: string): Uint8Array | undefined
  /** Sees no write that is made after its first batch. Batches are bounded in count and in bytes, and never empty. */
  scan(range: KeyRange, options?: ScanOptions): AsyncIterable<Entry[]>
}

/** Sees no write that is made after it was taken. */
export interface Snapshot extends Source {
  close(): Promise<void>
}

/** Keys with their new values, in the order in which they take effect. `null` deletes. */
export type Writes = Iterable<readonly [key: string, value: Uint8Array | null]>

/**
 * The port to ordered storage. It has one writer, which waits for each `write` before it makes the next. Every failure
 * is a `FieldmeshError`: `DISK_FULL`, `CORRUPT`, `STORAGE_FAILED`, or `CLOSED` after `close`.
 *
 * `get` is synchronous, since a commit and a query each make thousands of dependent reads, and waiting for every one
 * would cost more than the reads do. A backend that can only read asynchronously, such as IndexedDB, therefore loads
 * its entries into memory as it opens, and serves `get`, `scan` and `snapshot` from there. Its `write` stores first, and
 * changes the memory only once that has succeeded. It must refuse, with `DISK_FULL`, to grow beyond what it can load.
 * Attachments are in `Files`, which is asynchronous throughout, so they never count towards that.
 */
export interface KeyValue extends Source {
  snapshot(): Snapshot
  /**
   * Atomic: no reader, and no restart, finds only a part of it. Once it resolves, it outlives the process. Readers may
   * see it a little earlier. If it rejects, it may have been stored all the same, which shows after `recover`. The backend
   * may keep the values, so the caller must not change them afterwards.
   */
  write(writes: Writes): Promise<void>
  /**
   * A hint that many keys in the range have been deleted. An engine that keeps a record of each deletion can then drop
   * those in the background, so that scans stop stepping over them. It never fails.
   */
  compact?(range: KeyRange): void
  /**
   * True from a failed write until `recover` has succeeded, and nothing may be written in between. Work that the backend does
   * in the background may fail too, and make it true between writes. A write that is under way then may still succeed.
   */
  readonly needsRecovery: boolean
  /** False during a part of a recovery, and after one that failed in that part. One that fails later leaves it true. */
  readonly readable: boolean
  /** Afterwards, reads find exactly what a restart would. It may end the scans and snapshots that are open. */
  recover(): Promise<void>
  /** Throws if what can still be read is no longer stored, as when the directory has been removed. */
  checkInPlace(): void
  close(): Promise<void>
}
