import type { AttachmentToken, Fields, LongCallOptions } from '@fieldmesh/core'
import type { FetchProgress } from '@fieldmesh/replication'
import type { PutOptions } from '@fieldmesh/store'
import type { Access } from '../api/access.ts'
import type { Attachments } from '../api/attachments.ts'
import type { Database, DefinedCalls } from '../api/database.ts'
import type { SchemaControl } from '../api/schema.ts'
import type { Sync } from '../api/sync.ts'
import type { Definitions } from '../definitions.ts'

export interface RemoteAttachment {
  readonly size: number
  readonly metadata: Fields
  bytes(): Promise<Uint8Array>
  stream(range?: { start?: number; end?: number }): ReadableStream<Uint8Array>
}

export interface RemoteAttachments extends Pick<Attachments, 'has'> {
  put(
    content: ArrayBufferView | ArrayBuffer | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>,
    options?: PutOptions,
  ): Promise<AttachmentToken>
  fetch(token: AttachmentToken, options?: LongCallOptions<FetchProgress>): Promise<RemoteAttachment>
}

export interface SchemalessRemote
  extends Pick<
      Database,
      'collection' | 'collections' | 'changes' | 'follow' | 'transaction' | 'hash' | 'on' | 'presence'
    >,
    AsyncDisposable {
  readonly attachments: RemoteAttachments
  readonly sync: Pick<Sync, 'status' | 'settled' | 'subscribe' | 'retain'>
  readonly schema: Pick<SchemaControl, 'status' | 'fleet' | 'supports' | 'quarantine' | 'release' | 'migrate'>
  /** Closes this window's port. The database stays open. */
  close(): Promise<void>
}

/** A database in another process: all of its interface that handles no key and names no file. */
export type RemoteDatabase<Defined extends Definitions = Record<never, never>> = [keyof Defined] extends [never]
  ? SchemalessRemote
  : DefinedCalls<Defined> & SchemalessRemote

type OrLater<Call extends (...args: never[]) => unknown> = (
  ...args: Parameters<Call>
) => ReturnType<Call> | Promise<ReturnType<Call>>

/** What the command line uses, whether it has opened the directory itself or a relay holds it. */
export interface OwnedDatabase
  extends Pick<
    Database,
    'collection' | 'collections' | 'changes' | 'follow' | 'hash' | 'backup' | 'verify' | 'on' | 'close'
  > {
  readonly access: Omit<Access, 'mayWrite'>
  readonly attachments: Pick<Attachments, 'gc'>
  readonly sync: Pick<Sync, 'status' | 'settled' | 'connect'> & { addresses: OrLater<Sync['addresses']> }
  readonly schema: Pick<SchemaControl, 'fleet' | 'setPolicy'> & {
    policy: OrLater<SchemaControl['policy']>
    storedName: OrLater<SchemaControl['storedName']>
  }
}
