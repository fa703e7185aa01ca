export {
  type AttachmentToken,
  belongsTo,
  type ErrorCode,
  FieldmeshError,
  fromJson,
  hasMany,
  hasOne,
  type Id,
  type Issue,
  type Limits,
  type List,
  list,
  manyToMany,
  type OnDelete,
  type Progress,
  type Relation,
  type Text,
  text,
  toJson,
  type Value,
  type Warning,
} from '@fieldmesh/core'
export type { RestoreBackupOptions, SalvageResult } from '@fieldmesh/platform-node'
export { restore } from '@fieldmesh/platform-node'
export type {
  FetchProgress,
  PeerStatus,
  PrefetchRule,
  PresentPeer,
  SettledOptions,
  SubscribeOptions,
  SyncOptions,
  SyncStatus,
} from '@fieldmesh/replication'
export {
  add,
  derive,
  each,
  type FleetDevice,
  type Held,
  type HeldEvent,
  type MigrateResult,
  type Policy,
  type PolicyOptions,
  remove,
  rename,
  type SchemaStatus,
  type Step,
  scale,
  type UpgradeNotice,
} from '@fieldmesh/schema-guard'
export type {
  AnyFields,
  BackupResult,
  Blocked,
  ChangeEvent,
  Changes,
  ChangesOptions,
  ChangesPage,
  Collection,
  ConflictEvent,
  DeleteOptions,
  DeleteResult,
  Doc,
  DocumentMeta,
  Explanation,
  FeedChange,
  FieldProvenance,
  Filter,
  FindOptions,
  FollowOptions,
  GcOptions,
  GcResult,
  HistoryChange,
  HistoryEntry,
  InsertOptions,
  LiveResult,
  NewDoc,
  Page,
  PageOptions,
  Problem,
  PutOptions,
  ResultChanges,
  RetainOptions,
  Sort,
  TextEditor,
  TransactionCollection,
  UpdateOptions,
  UpsertOptions,
  UpsertResult,
  VerifyOptions,
  VerifyResult,
} from '@fieldmesh/store'
export type { Access, Invite, InviteOptions } from './api/access.ts'
export type { Attachment, AttachmentContent, Attachments } from './api/attachments.ts'
export type { Database, OpenOptions, Transaction, TransactionOptions } from './api/database.ts'
export type { OpenProgress, SchemaControl } from './api/schema.ts'
export type { Presence, Sync } from './api/sync.ts'
export { type CollectionDefinition, type Definitions, defineCollection } from './definitions.ts'
export type { Events } from './events.ts'
export { createMeshKey } from './mesh-key.ts'
export { open } from './open.ts'
export { salvage } from './salvage.ts'
