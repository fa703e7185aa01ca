import type { AttachmentToken, LongCallOptions } from '@fieldmesh/core'
import type { Attachment } from '@fieldmesh/platform-node'
import type { FetchProgress, PrefetchRule } from '@fieldmesh/replication'
import type { GcOptions, GcResult, PutOptions } from '@fieldmesh/store'

// `Attachment.stream` gives a Node stream, so this is the one type that the wiring takes from a platform.
export type { Attachment }

/** What `put` takes: bytes, a file, or a Node or web stream. */
export type AttachmentContent =
  | ArrayBufferView
  | ArrayBuffer
  | Blob
  | { path: string | URL }
  | AsyncIterable<Uint8Array | string>
  | { getReader(): unknown }

/** Photos, scans and other bytes that are kept outside documents, and travel only when they are asked for. */
export interface Attachments {
  /**
   * Resolves, once the bytes are on the disk, with a token to keep anywhere in a document. Equal bytes are stored once.
   *
   * @example
   * const photo = await db.attachments.put({ path: 'roof.jpg' }, { metadata: { type: 'image/jpeg' } })
   * await cars.update('van-7', { $set: { photo } })
   */
  put(content: AttachmentContent, options?: PutOptions): Promise<AttachmentToken>
  /**
   * Resolves once the bytes are on this device, waiting for as long as it takes for a peer that has them. Fails with
   * `NOT_FOUND` if the last document that refers to them drops its token meanwhile.
   */
  fetch(token: AttachmentToken, options?: LongCallOptions<FetchProgress>): Promise<Attachment>
  /** Whether all the bytes are on this device. */
  has(token: AttachmentToken): Promise<boolean>
  /** Fetches in the background all that the rule covers, now and from now on. Returns a function that ends the rule. */
  prefetch(rule?: PrefetchRule): () => void
  /** Removes from this device the bytes that no document refers to, and that no other device can need from it. */
  gc(options?: GcOptions): Promise<GcResult>
}
