import type { Writer } from '@fieldmesh/core'
import type { Files } from './files.ts'
import type { LevelHandle } from './storage.ts'

/** All that a store is kept in: Level, the files beside it, and what can be told about their past. */
export interface StorageBackend extends LevelHandle {
  readonly files: Files
  /** Differs in a copy of the store, which is another device. */
  readonly fingerprint: string
  /** The writer of the last run, if nothing else can have written as it since. */
  readonly provenWriter: Writer | undefined
  /**
   * Present if a power cut took some batches and left later ones, so that the stored sums and indexes may be wrong. It
   * stays so at each open until `repaired` is called.
   */
  readonly gap?: { repaired(): Promise<void> } | undefined
  /** After a clean close, leaves the proof that lets the next run go on as this writer. */
  seal(writer: Writer): Promise<void>
}
