import {
  type AttachmentId,
  type AttachmentToken,
  checkOptions,
  checkValue,
  DURATION,
  describe,
  FieldmeshError,
  isPlainObject,
  type Limits,
  LONG_CALL_RULES,
  type LongCallOptions,
  Pace,
  unlessAbortedInQueue,
  withDeadline,
} from '@fieldmesh/core'
import pLimit from 'p-limit'
import { attachmentOf, type StoredAttachment } from './attachment.ts'
import { sizeOfContent } from './attachment-file.ts'
import { collectGarbage, type GcResult } from './gc.ts'
import { type BlobStoreParts, LocalBlobStore } from './local-blob-store.ts'
import { chunksOf, putChunks } from './put.ts'
import type { UndeliveredAttachments } from './undelivered.ts'

export interface PutOptions extends Limits {
  /** Goes into the token, and so into the document: a name, a media type. */
  metadata?: object
  /** How many bytes have been stored so far. */
  onProgress?: (progress: { done: number }) => void
}

export interface GcOptions extends LongCallOptions {
  /** How long, in milliseconds, what was put may wait to be attached. By default a day. */
  grace?: number
}

const GRACE_MS = 24 * 60 * 60 * 1000

export type CheckedToken = AttachmentToken & { $attachment: AttachmentId }

export function checkToken(call: string, token: unknown): CheckedToken {
  if (isPlainObject(token) && token.$attachment !== undefined) return checkValue(token, ['token']) as CheckedToken
  throw new FieldmeshError(
    'INVALID_VALUE',
    `${call} takes a token from put() or from a document, but got ${describe(token)}.`,
  )
}

/** The calls on attachments that need no peer. */
export class LocalAttachments {
  readonly blobs: LocalBlobStore
  readonly undelivered: UndeliveredAttachments
  readonly #parts: Omit<BlobStoreParts, 'commits' | 'warn'>
  readonly #newId: () => string
  readonly #puts = new Set<Promise<unknown>>()
  readonly #inTurn = pLimit(1)
  #cleared: Promise<void> | undefined

  constructor(parts: BlobStoreParts, undelivered: UndeliveredAttachments, newId: () => string) {
    this.#parts = parts
    this.#newId = newId
    this.undelivered = undelivered
    this.blobs = new LocalBlobStore(parts, undelivered)
    parts.commits.onCommit(({ changes }) => undelivered.follow(changes))
  }

  async put(content: AsyncIterable<Uint8Array>, options: PutOptions = {}): Promise<AttachmentToken> {
    const { scope, environment } = this.#parts
    checkOptions('put', options, { metadata: ['an object', isPlainObject], ...LONG_CALL_RULES })
    this.#parts.scope.checkUsable()
    const { metadata } = checkToken('put', { $attachment: '0'.repeat(64), size: 0, metadata: options.metadata ?? {} })
    const put = withDeadline('put', options, environment, async (signal) => {
      await this.#clearDrafts()
      return putChunks(this.#parts, this.#newId(), chunksOf(content, [signal, scope.closing]), (done) =>
        options.onProgress?.({ done }),
      )
    })
    this.#puts.add(put)
    const { id, size } = await put.finally(() => this.#puts.delete(put))
    // The bytes are stored, so a store that is closing meanwhile must not fail the call. The next open lists them.
    await this.undelivered.load(id).catch(() => {})
    return { $attachment: id, size, metadata }
  }

  async has(token: unknown): Promise<boolean> {
    return (await this.open(checkToken('has', token))) !== undefined
  }

  /** `undefined` if it is not on this device. */
  async open({ $attachment: id, metadata = {} }: CheckedToken): Promise<StoredAttachment | undefined> {
    this.#parts.scope.checkUsable()
    const length = await this.#parts.files.size('whole', id)
    return length === undefined
      ? undefined
      : attachmentOf(this.#parts.files, this.#parts.scope.closing, id, Math.max(0, sizeOfContent(length)), metadata)
  }

  async gc(options: GcOptions = {}): Promise<GcResult> {
    checkOptions('gc', options, { grace: DURATION, ...LONG_CALL_RULES })
    this.#parts.scope.checkUsable()
    await this.#clearDrafts()
    const { grace: graceMs = GRACE_MS, onProgress } = options
    const pace = new Pace('gc', options, this.#parts.environment)
    return this.withoutGc(pace, () =>
      collectGarbage(this.#parts, { pace, graceMs, receiving: this.blobs.receiving, onProgress }),
    )
  }

  /** No collection runs beside the task. It gives up on time even while it waits for its turn. */
  withoutGc<T>(pace: Pace, task: () => Promise<T>): Promise<T> {
    return pace.within((signal) => unlessAbortedInQueue((queued: typeof task) => this.#inTurn(queued), task, signal))
  }

  /** Resolves once no put, collection or backup is running. Closing the store ends them all. */
  async idle(): Promise<void> {
    await Promise.allSettled([...this.#puts, this.#inTurn(() => {})])
  }

  /** Before this run's first, any draft is what a crash left. */
  #clearDrafts(): Promise<void> {
    const { files } = this.#parts
    const clear = async (): Promise<void> => {
      for await (const name of files.list('draft')) await files.remove('draft', name)
    }
    this.#cleared ??= clear().catch(() => {})
    return this.#cleared
  }
}
