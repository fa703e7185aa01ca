import {
  ByteReader,
  type ByteWriter,
  type Cell,
  corruptError,
  DIGEST_BYTES,
  type Digest,
  type DocumentKey,
  type DocumentState,
  decodeRecord,
  digestOf,
  idOf,
  Kind,
  makeBytes,
  messageOf,
  nameDocument,
  type Source,
  writeRecord,
} from '@fieldmesh/core'
import { buriedPrefix, documentAddress } from './keys.ts'
import type { Overlay } from './overlay.ts'
import { readUnsent, skipUnsent, type Unsent, writeUnsent } from './unsent.ts'

/** A padded zero, which format 1 never has after the digest. So a header tells by itself whether it has a number. */
const NUMBERED = [0x80, 0] as const
const NO_DIGEST = '\0'.repeat(DIGEST_BYTES)
const NOTHING = new Uint8Array(1)

/** What this device notes about a document, beside the record that it shares with peers. */
export interface Header {
  readonly digest: Digest
  /** The place of its last change in the change feed. It is 0 in a system collection, which has none. */
  readonly number: number
  readonly unsent: Unsent
  /** It is kept apart from the others, so that their queries need not step over it. */
  readonly isBuried: boolean
}

/** A document's stored value: a header, then the record. */
export class StoredDocument implements Header {
  readonly collection: string
  readonly key: DocumentKey
  readonly bytes: Uint8Array
  readonly record: Uint8Array
  readonly number: number
  readonly isBuried: boolean
  readonly #unsentAt: number
  // Most readers want only the record.
  #digest: Digest | undefined
  #unsent: Unsent | undefined

  constructor(collection: string, key: DocumentKey, bytes: Uint8Array, isBuried = false) {
    this.collection = collection
    this.key = key
    this.bytes = bytes
    this.isBuried = isBuried
    try {
      const reader = new ByteReader(bytes)
      const isNumbered = bytes[DIGEST_BYTES] === NUMBERED[0] && bytes[DIGEST_BYTES + 1] === NUMBERED[1]
      reader.skip(DIGEST_BYTES + (isNumbered ? NUMBERED.length : 0))
      this.number = isNumbered ? reader.uint() : 0
      this.#unsentAt = bytes.length - reader.remaining
      skipUnsent(reader)
      this.record = reader.raw(reader.remaining)
    } catch (error) {
      throw this.#damaged(error)
    }
  }

  static load(source: Source, collection: string, key: DocumentKey): StoredDocument | undefined {
    // On the disk itself, a write may bring the document back between the first two reads.
    return (
      StoredDocument.loadUnburied(source, collection, key) ??
      StoredDocument.loadBuried(source, collection, key) ??
      StoredDocument.loadUnburied(source, collection, key)
    )
  }

  /** As `load`, with fewer reads for a document that is not there, which every insert looks for. */
  static loadStaged(overlay: Overlay, collection: string, key: DocumentKey): StoredDocument | undefined {
    const unburied = StoredDocument.loadUnburied(overlay, collection, key)
    return unburied || !hasBuried(overlay, collection) ? unburied : StoredDocument.loadBuried(overlay, collection, key)
  }

  /** Whether this batch has written or removed the document. */
  static isStaged(overlay: Overlay, collection: string, key: DocumentKey): boolean {
    if (overlay.has(documentAddress(collection, key))) return true
    return hasBuried(overlay, collection) && overlay.has(buriedPrefix(collection) + key)
  }

  /** It finds every document that any view may read as live or held. */
  static loadUnburied(source: Source, collection: string, key: DocumentKey): StoredDocument | undefined {
    const bytes = source.get(documentAddress(collection, key))
    return bytes && new StoredDocument(collection, key, bytes)
  }

  static loadBuried(source: Source, collection: string, key: DocumentKey): StoredDocument | undefined {
    const bytes = source.get(buriedPrefix(collection) + key)
    return bytes && new StoredDocument(collection, key, bytes, true)
  }

  /** `record` is the state as bytes, where the caller has that. Otherwise it is encoded straight into its place. */
  static encode(
    collection: string,
    key: DocumentKey,
    header: Omit<Header, 'digest'>,
    state: DocumentState,
    record?: Uint8Array,
  ): StoredDocument {
    const bytes = makeBytes((writer) => {
      writeHeader(writer, NO_DIGEST, header)
      if (record) writer.raw(record)
      else writeRecord(writer, state)
    })
    const stored = new StoredDocument(collection, key, bytes, header.isBuried)
    const digest = digestOf(key, state, stored.record)
    for (let at = 0; at < DIGEST_BYTES; at++) bytes[at] = digest.charCodeAt(at)
    stored.#digest = digest
    return stored
  }

  /** The key under which it is stored. */
  get place(): string {
    return this.isBuried ? buriedPrefix(this.collection) + this.key : documentAddress(this.collection, this.key)
  }

  get digest(): Digest {
    this.#digest ??= new ByteReader(this.bytes).rawString(DIGEST_BYTES) as Digest
    return this.#digest
  }

  get unsent(): Unsent {
    if (!this.#unsent) {
      const reader = new ByteReader(this.bytes)
      reader.skip(this.#unsentAt)
      this.#unsent = readUnsent(reader)
    }
    return this.#unsent
  }

  /** The same record under another header. */
  with(changes: Partial<Header>): StoredDocument {
    const { digest = this.digest, number = this.number, unsent = this.unsent, isBuried = this.isBuried } = changes
    const bytes = makeBytes((writer) => {
      writeHeader(writer, digest, { number, unsent })
      writer.raw(this.record)
    })
    return new StoredDocument(this.collection, this.key, bytes, isBuried)
  }

  /** Stages it in place of `earlier`, which is how the same document was stored until now. */
  stage(overlay: Overlay, earlier: StoredDocument | undefined): void {
    if (earlier && earlier.isBuried !== this.isBuried) overlay.put(earlier.place, null)
    if (this.isBuried && !hasBuried(overlay, this.collection)) overlay.put(buriedPrefix(this.collection), NOTHING)
    overlay.put(this.place, this.bytes)
  }

  /** Decodes the cells. They are not kept, since they take several times the memory of the record. */
  decode(): DocumentState {
    try {
      return decodeRecord(this.record)
    } catch (error) {
      throw this.#damaged(error)
    }
  }

  #damaged(error: unknown): Error {
    return corruptError(nameDocument(this.collection, idOf(this.key)), messageOf(error), error)
  }
}

function writeHeader(writer: ByteWriter, digest: string, { number, unsent }: Pick<Header, 'number' | 'unsent'>): void {
  writer.rawString(digest)
  writer.byte(NUMBERED[0])
  writer.byte(NUMBERED[1])
  writer.uint(number)
  writeUnsent(writer, unsent)
}

/**
 * Whether the document is deleted or purged for every view. One that an old app has deleted keeps a live touch of a newer
 * version beneath the tombstone, since an app that rejects the old one still reads it.
 */
export function belongsBuried(cells: readonly Cell[]): boolean {
  for (const { path, kind, removed } of cells) {
    if (path.length > 0) break
    if (kind === Kind.touch && !removed) return false
  }
  return true
}

function hasBuried(overlay: Overlay, collection: string): boolean {
  const key = buriedPrefix(collection)
  return overlay.parsed(key, (source) => source.get(key) !== undefined)
}
