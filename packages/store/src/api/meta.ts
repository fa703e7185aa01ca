/** Times are by the clock of the device that made each write. Initial data has the time 0. */
export interface DocumentMeta {
  createdAt: Date
  modifiedAt: Date
  /** `undefined` unless the document is deleted now. */
  deletedAt: Date | undefined
  schemaVersion: number
  /** It has changes made here that no peer is known to have stored. */
  pending: boolean
}

/** The last write of one field. A counter has one of these for its starting value, and one for each writer that added to it. */
export interface FieldProvenance {
  /** Dotted. */
  path: string
  kind: 'value' | 'text' | 'increment'
  /** `schema.fleet()` lists each device's recent writers. `undefined` for initial data and defaults. */
  writer: string | undefined
  /** The name of the device behind that writer, if it is known. It stays known after `schema.forget`. */
  device: string | undefined
  /** By that device's clock. */
  at: Date
  schemaVersion: number
}
