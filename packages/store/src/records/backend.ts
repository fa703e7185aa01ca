import type { Clock, FieldmeshError, Files, KeyValue, Writer } from '@fieldmesh/core'

/** All that a store is kept in, and what can be told about its past. */
export interface StorageBackend {
  /** Names it in messages. */
  readonly place: string
  /**
   * It is called once, and closing the result closes the backend. `onLost` hears when the place is found to have gone
   * while no call is there to report it.
   */
  keyValue(clock: Clock, onLost?: (error: FieldmeshError) => void): KeyValue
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
