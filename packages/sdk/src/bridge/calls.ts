import type { PresentPeer, SyncStatus } from '@fieldmesh/replication'
import type { SchemaStatus } from '@fieldmesh/schema-guard'
import type { Handle } from './channel.ts'

// What both ends agree on.

export const BRIDGE_VERSION = 1

/** The plain calls of a collection, with the right that each takes. */
export const COLLECTION_CALLS = {
  get: 'read',
  find: 'read',
  findOne: 'read',
  page: 'read',
  count: 'read',
  explain: 'read',
  meta: 'read',
  provenance: 'read',
  history: 'read',
  orphans: 'read',
  indexes: 'read',
  insert: 'write',
  insertMany: 'write',
  upsert: 'write',
  upsertMany: 'write',
  update: 'write',
  updateMany: 'write',
  delete: 'cascade',
  deleteMany: 'cascade',
  restore: 'cascade',
  purge: 'write',
  evict: 'write',
  createIndex: 'write',
  dropIndex: 'write',
} as const

/** The other plain calls. Those of an owner handle keys or name files, so only the command line makes them. */
export const DATABASE_CALLS = {
  collections: 'any',
  changes: 'any',
  hash: 'any',
  'sync.settled': 'any',
  'schema.fleet': 'any',
  'schema.supports': 'read',
  'schema.quarantine': 'read',
  'schema.release': 'write',
  'schema.migrate': 'write',
  'presence.set': 'presence',
  'attachments.has': 'attachments',
  backup: 'owner',
  verify: 'owner',
  'access.invite': 'owner',
  'access.revoke': 'owner',
  'access.list': 'owner',
  'schema.policy': 'owner',
  'schema.storedName': 'owner',
  'schema.setPolicy': 'owner',
  'sync.addresses': 'owner',
  'sync.connect': 'owner',
  'attachments.gc': 'owner',
} as const

export interface Target {
  readonly collection: string
  readonly transaction?: number | undefined
  /** For `tx.at`. */
  readonly version?: number | undefined
}

/** Stands for what cannot be cloned in the options at this position among a call's arguments. */
export interface Controls {
  readonly at: number
  /** Resolves with true if the caller's signal fires. */
  readonly aborted: Handle | undefined
  readonly onProgress: Handle | undefined
}

/** What the direct interface gives without waiting, and a window so keeps a copy of. */
export interface Mirrored {
  sync: SyncStatus
  schema: SchemaStatus
  presence: PresentPeer[]
}

/** A live result, in which a number stands for the document at that position of the one before. */
export interface ResultPatch {
  readonly docs: readonly unknown[]
  /** Positions in this result, or for those removed, in the one before. */
  readonly changes: Record<'added' | 'changed' | 'moved' | 'removed', readonly number[]>
  /** As a `Growth`, with a handle for its function. */
  readonly growth?: { readonly limit: number; readonly raise: number }
}
