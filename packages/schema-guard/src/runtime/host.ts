import type {
  Document,
  DocumentState,
  Id,
  Operation,
  Pace,
  Progress,
  SignedCollection,
  Signer,
  Value,
} from '@fieldmesh/core'

// What the runtime needs of the store that it guards. This package imports no store: the sdk implements these.

export interface Device {
  readonly id: string
  readonly name: string
  /** Signs the device's own record in the fleet. */
  readonly key: Signer
  /** The ids that the device has lately written under. */
  writers(): readonly string[]
}

/** Small JSON values that outlive a restart. They stay on this device. */
export interface Settings {
  read<T>(name: string): Promise<T | undefined>
  write(name: string, value: unknown): Promise<void>
}

/** `record` is `undefined` once the record is gone, and `previous` is `undefined` if it is new. */
export type RecordListener = (record: Document | undefined, previous: Document | undefined) => void

/** The system collections, which replicate to every device and which apps do not see. */
export interface SystemRecords {
  /**
   * Shows the listener every stored record, and from then on each change at the moment that it is stored. Call it
   * before anything can write. Records come from peers, so the listener must check them.
   */
  follow(collection: `$${string}`, listener: RecordListener): Promise<void>
  /**
   * Stores a record that many devices make alike, in such a way that their copies are identical. If a different record
   * has the same id, this one overwrites it.
   */
  putShared(collection: `$${string}`, record: Document): Promise<void>
  /** Replaces a signed record whole. */
  putSigned(collection: SignedCollection, id: string, content: Value, signer: Signer): Promise<void>
  /** The content of one signed record. */
  getSigned(collection: SignedCollection, id: string): Promise<Value | undefined>
  /** The content of every signed record, by id. */
  listSigned(collection: SignedCollection): Promise<Map<string, Value | undefined>>
  /** Calls the listener with the record's content after each commit in which a peer was the last to change it. */
  onReceived(collection: SignedCollection, id: string, listener: (content: Value | undefined) => void): void
}

export type OnProgress = (progress: Progress) => void

/** The stored cells of the app's documents, with no view in between. */
export interface StoredDocuments {
  /** Throws if the store is closed, or if the caller is inside a transaction. */
  checkUsable(): void
  /** Throws `UNAUTHORIZED` if the device's invite does not let it write the collection. */
  checkWritable(collection: string): void
  /** Whether any document that is not deleted is stored under this name. */
  hasAny(collection: string): boolean
  /** A document that is not stored has no cells. */
  stateOf(collection: string, id: Id): Promise<DocumentState>
  /** Visits every document, whether or not the app can read it. */
  visitAll(
    collection: string,
    visit: (id: Id, state: DocumentState) => void,
    pace: Pace,
    onProgress?: OnProgress,
  ): Promise<void>
  /**
   * Merges into each document the delta that `deltaOf` gives for it, if any. It stores one atomic batch at a time, and
   * the finished batches stay if it is stopped.
   */
  rewriteAll(
    collection: string,
    deltaOf: (id: Id, state: DocumentState) => DocumentState | undefined,
    pace: Pace,
    onProgress?: OnProgress,
  ): Promise<void>
  /** Merges the delta of `rewrite` and then applies `update`, as one write. Nothing is stored if `check` throws. */
  rewriteOne<T>(
    collection: string,
    id: Id,
    steps: {
      rewrite(state: DocumentState): DocumentState
      update: readonly Operation[]
      check(state: DocumentState): T
    },
  ): Promise<T>
}
