import type { Value } from '@fieldmesh/core'

/** One write, delete or restore of a document. */
export interface HistoryEntry {
  /** By the clock of the device that made it, but always later than the entries which that device had seen. */
  at: Date
  /** The name that the device had at the time. */
  device: string
  /** From `open` or `transaction`, or the `Fieldmesh-Client` header of a request. */
  actor: string | undefined
  type: 'write' | 'delete' | 'restore'
  /** A delete and a restore have none. */
  changes: HistoryChange[]
  /** Set if the write made more changes than an entry has room for. It counts those that are missing. */
  omitted?: number
}

/** A value is `undefined` where the field is absent, and `{ hash, size }` if it is large or has an attachment's token. */
export interface HistoryChange {
  /** Dotted, in the reader's schema version. It names a list's item by the position that it had then. */
  path: string
  from: Value | undefined
  to: Value | undefined
}
