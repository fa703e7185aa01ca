import type { Id, LongCallOptions, Progress } from '@fieldmesh/core'
import type { FleetDevice, Held, MigrateResult, Policy, PolicyOptions, SchemaStatus } from '@fieldmesh/schema-guard'
import type { Changes, Doc, TransactionCollection, UpdateOptions } from '@fieldmesh/store'

export interface OpenProgress extends Progress {
  collection: string
  /** The index that is being built, if one is. */
  index?: Record<string, 1 | -1>
  /** The stored format that the documents are being brought to, if they are. With neither, they are being adopted. */
  format?: number
}

/** Schema versions, on this device and across the mesh. */
export interface SchemaControl {
  status(): SchemaStatus
  /** What this app stores and passes on but does not read, and why. With `id`, of that document only. */
  quarantine(collection: string, options?: LongCallOptions & { id?: Id }): Promise<Held[]>
  /**
   * Adopts what is held of one document, through the steps, for every device. `changes` can repair it at the same time.
   * Resolves with the document, or `undefined` if that deleted it. If it would be invalid, nothing changes.
   */
  release(collection: string, id: Id, changes?: Changes, options?: UpdateOptions): Promise<Doc | undefined>
  /**
   * Stores every document as this version reads it, a batch at a time. Reading needs no such step. It can be stopped at
   * any moment, and run again to do the rest.
   */
  migrate(collection: string, options?: LongCallOptions & { dryRun?: boolean }): Promise<MigrateResult>
  /** Replaces the collection's policy on every device. `sync.start` must have been given the mesh key. */
  setPolicy(collection: string, policy: PolicyOptions): Promise<void>
  policy(collection: string): Policy
  /** The versions whose names this device knows, from its definition or from peers; and the lowest whose writes it reads. */
  versions(collection: string): { known: number[]; floor: number; policySetAt: Date | undefined }
  /** The name under which a collection is stored and synced. It differs only for a name that `formerly` has given one. */
  storedName(collection: string): string
  /** The collection in the names of one of those versions, for serving a client that speaks it. */
  at(collection: string, version: number): TransactionCollection
  /** Every device that has synced with this mesh, as far as this one has heard. */
  fleet(): Promise<FleetDevice[]>
  /** Takes a retired device off the list everywhere. If it syncs again, it is back. It needs the mesh key. */
  forget(deviceId: string): Promise<void>
  /** Whether every known device has reached the version. Those with no definitions at all, as relays, do not count. */
  supports(collection: string, version: number): Promise<boolean>
}
