import type { AttachmentId } from '../values/attachment-token.ts'
import type { Manifest } from './manifest.ts'

/** Some cell of a stored document holds a token. */
export interface Reference {
  readonly id: AttachmentId
  readonly collection: string
  /** As the token gives it. */
  readonly size: number
}

/** An attachment that this device answers for, and that no peer has yet promised to keep. */
export interface Undelivered {
  readonly size: number
  /** The documents that refer to it, or did when they were evicted. */
  readonly documents: ReadonlyMap<string, { readonly collection: string; readonly isEvicted: boolean }>
}

/** An attachment on its way in. Nothing can read it before `finish`. */
export interface Intake {
  /** How many chunks it has, from the first on. Those of an earlier attempt count. */
  readonly chunks: number
  /** The start of the next chunk, as an earlier attempt left it. It has not been checked. */
  readonly tail: Uint8Array
  /** Keeps unchecked bytes of the next chunk, which a later attempt gets as its `tail`. It fails as `append` does. */
  appendPart(offset: number, bytes: Uint8Array): Promise<void>
  /** Forgets the unchecked bytes. */
  dropTail(): void
  /** The chunk must have been checked. If this fails, all of the intake is removed. */
  append(chunk: Uint8Array): Promise<void>
  /** Resolves once the attachment is durable. */
  finish(): Promise<void>
  /** Keeps what it has for another attempt. Never rejects. */
  close(): Promise<void>
}

/** A device's attachments, as transfers need them. */
export interface BlobStore {
  has(id: AttachmentId): Promise<boolean>
  /** Both give `undefined` if it is not here. Chunks are checked by whoever receives them. */
  manifest(id: AttachmentId): Promise<Manifest | undefined>
  chunk(id: AttachmentId, index: number, part?: { offset: number; length: number }): Promise<Uint8Array | undefined>
  /** A peer found this chunk wrong. If it is, the attachment counts as not here until it is fetched again. */
  doubt(id: AttachmentId, index: number): Promise<void>
  /** One at a time for each id. */
  receive(id: AttachmentId, manifest: Manifest): Promise<Intake>
  /** Undertakes to keep it, even through an eviction. False unless it is here and a document refers to it. */
  promise(id: AttachmentId): Promise<boolean>
  /** Notes that another device has promised to keep it, so that it is no longer undelivered. */
  handOver(id: AttachmentId): Promise<void>
  /** Makes all that has been handed over, and is still here, undelivered again. */
  takeBackAll(): Promise<void>
  /** Whether only local collections refer to it, so that no peer may have it or learn that it is here. */
  isPrivate(id: AttachmentId): Promise<boolean>
  undelivered(): ReadonlyMap<AttachmentId, Undelivered>
  /** Tells whenever those change. Returns a function that stops it. */
  onUndelivered(listener: () => void): () => void
  /** The collections whose documents refer to it. This and the three below leave out local collections. */
  referrers(id: AttachmentId): Promise<string[]>
  /** For one that is undelivered: those whose documents ever did, as before an eviction. */
  formerReferrers(id: AttachmentId): Promise<string[]>
  /** By id, from this one on, a bounded batch at a time. */
  references(from?: string): AsyncIterable<Reference[]>
  /** Tells of the references that each commit added and dropped. Returns a function that stops it. */
  onReferences(listener: (added: readonly Reference[], dropped: readonly Reference[]) => void): () => void
}
