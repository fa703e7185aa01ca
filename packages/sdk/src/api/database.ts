import type { Limits, LongCallOptions, Relation } from '@fieldmesh/core'
import type {
  AnyFields,
  BackupResult,
  ChangesOptions,
  ChangesPage,
  Collection,
  Doc,
  FeedChange,
  FollowOptions,
  TransactionCollection,
  VerifyOptions,
  VerifyResult,
} from '@fieldmesh/store'
import type { Definitions } from '../definitions.ts'
import type { Events } from '../events.ts'
import type { Access } from './access.ts'
import type { Attachments } from './attachments.ts'
import type { ChangeEventOf } from './change-events.ts'
import type { OpenProgress, SchemaControl } from './schema.ts'
import type { Presence, Sync } from './sync.ts'

type NoDefinitions = Record<never, never>

export interface OpenOptions<Defined extends Definitions = NoDefinitions> {
  /** A directory, created if it is missing. `':memory:'` keeps nothing. */
  path: string
  /** The device's name, as peers see it. By default the host name. */
  name?: string
  /** Who is writing, as history records it. A transaction can name someone else. */
  actor?: string
  /** From `defineCollection`, by name. Other names are schemaless. */
  collections?: Defined
  /** `'process'`, the default, survives a killed process. `'power'` waits for the disk before acknowledging. */
  durability?: 'process' | 'power'
  /**
   * For a relay or a tool, whose definitions only serve others. It is never told to upgrade, counts as no app in the fleet,
   * and adopts nothing as it opens. It also stops any `$regex` that would stall it, since its filters are not its own.
   */
  headless?: boolean
  /** The wall clock, in milliseconds since 1970. */
  now?: () => number
  /** After a change of the definitions or of the release, opening waits for indexes and documents to be brought up to date. This tells how far. */
  onProgress?: (progress: OpenProgress) => void
  /** Gives up that wait. The next `open` goes on from there. */
  signal?: AbortSignal
}

export interface TransactionOptions extends Limits {
  /** Who is writing, as history records it. By default the actor that `open` was given. */
  actor?: string | undefined
}

type DocumentOf<Defined, Name> = Name extends keyof Defined
  ? Defined[Name] extends { readonly '~document'?: infer T extends object }
    ? [keyof T] extends [never]
      ? AnyFields
      : T
    : AnyFields
  : AnyFields

type RelatedBy<Defined, R> =
  R extends Relation<'hasMany' | 'manyToMany', infer Target>
    ? Doc<DocumentOf<Defined, Target>>[]
    : R extends Relation<'hasOne' | 'belongsTo', infer Target>
      ? Doc<DocumentOf<Defined, Target>> | null
      : unknown

type RelatedOf<Defined, Name extends keyof Defined> = Defined[Name] extends { readonly relations?: infer R }
  ? { [Relation in keyof R]: RelatedBy<Defined, R[Relation]> }
  : AnyFields

export interface SchemalessTransaction {
  collection<T extends object = AnyFields>(name: string): TransactionCollection<T>
  /** As `db.schema.at`. */
  at(collection: string, version: number): TransactionCollection
}

export type Transaction<Defined extends Definitions = NoDefinitions> = [keyof Defined] extends [never]
  ? SchemalessTransaction
  : {
      collection<Name extends keyof Defined & string>(
        name: Name,
      ): TransactionCollection<DocumentOf<Defined, Name>, RelatedOf<Defined, Name>>
    } & SchemalessTransaction

/** One device's documents, typed by the definitions that it was opened with. Any of them can stand for a plain `Database`. */
export type Database<Defined extends Definitions = NoDefinitions> = [keyof Defined] extends [never]
  ? SchemalessDatabase
  : DefinedCalls<Defined> & SchemalessDatabase

export interface DefinedCalls<Defined extends Definitions> {
  collection<Name extends keyof Defined & string>(
    name: Name,
  ): Collection<DocumentOf<Defined, Name>, RelatedOf<Defined, Name>>
  transaction<T>(work: (tx: Transaction<Defined>) => T | Promise<T>, options?: TransactionOptions): Promise<T>
  /** In a `change` event, a test of `collection` gives its `doc` and `previous` the type of that collection. */
  on<Name extends keyof Events>(event: Name, listener: Listener<EventsOf<Defined>[Name]>): () => void
}

interface EventsOf<Defined> extends Omit<Events, 'change'> {
  change: ChangeEventOf<{ [Name in keyof Defined]: DocumentOf<Defined, Name> }>
}

/** With `object`, TypeScript compares it as any other parameter of a method, so a plain `on` can stand for a typed one. */
type Listener<Event> = ((event: Event) => unknown) & object

export interface SchemalessDatabase extends AsyncDisposable {
  readonly sync: Sync
  readonly presence: Presence
  readonly schema: SchemaControl
  readonly access: Access
  readonly attachments: Attachments
  /** A collection needs no creating. */
  collection<T extends object = AnyFields>(name: string): Collection<T>
  /**
   * Stores all that `work` writes through `tx`, or nothing if it throws. Other writes, local and remote, wait until it
   * ends, so keep it short. Peers apply its writes document by document.
   */
  transaction<T>(work: (tx: SchemalessTransaction) => T | Promise<T>, options?: TransactionOptions): Promise<T>
  /** Those that are defined, or that this device holds anything of. `count` is of undeleted documents, held ones included. */
  collections(): Promise<{ name: string; count: number }[]>
  /**
   * One page of the change feed: the latest change of each document, in the order in which this device stored them.
   *
   * @example
   * const { changes, cursor, hasMore } = await db.changes({ after: savedCursor })
   */
  changes(options?: ChangesOptions): Promise<ChangesPage>
  /** The same changes one by one. It then waits for more, until the loop is left, the signal fires or the database closes. */
  follow(options?: FollowOptions): AsyncIterable<FeedChange>
  /** Writes the documents as they are at one moment, and the attachments, to one file. Writes go on meanwhile. It holds no key. */
  backup(file: string, options?: LongCallOptions): Promise<BackupResult>
  /** Checks every document, index, digest and attachment. */
  verify(options?: VerifyOptions): Promise<VerifyResult>
  /** Equal on devices that hold the same writes. */
  hash(): Promise<string>
  /** Returns a function that stops the listener. */
  on<Name extends keyof Events>(event: Name, listener: (event: Events[Name]) => unknown): () => void
  /** Stores the writes already made, stops sync, and leaves nothing running. Later calls fail with `CLOSED`. */
  close(): Promise<void>
}
