import {
  ByteReader,
  corruptError,
  DIGEST_BYTES,
  type Digest,
  type DocumentKey,
  type DocumentState,
  decodeRecord,
  idOf,
  type KeyRange,
  makeBytes,
  messageOf,
  nameDocument,
  type ScanOptions,
  type Source,
} from '@fieldmesh/core'
import { documentAddress, documentPrefix, prefixed } from './keys.ts'
import { readUnsent, skipUnsent, type Unsent, writeUnsent } from './unsent.ts'

/** A document's stored value: a header that is this device's own, then the record that it shares with peers. */
export class StoredDocument {
  readonly collection: string
  readonly key: DocumentKey
  readonly bytes: Uint8Array
  readonly record: Uint8Array
  // Most readers want only the record.
  #digest: Digest | undefined
  #unsent: Unsent | undefined

  constructor(collection: string, key: DocumentKey, bytes: Uint8Array) {
    this.collection = collection
    this.key = key
    this.bytes = bytes
    try {
      const reader = new ByteReader(bytes)
      reader.skip(DIGEST_BYTES)
      skipUnsent(reader)
      this.record = reader.raw(reader.remaining)
    } catch (error) {
      throw this.#damaged(error)
    }
  }

  static load(source: Source, collection: string, key: DocumentKey): StoredDocument | undefined {
    const bytes = source.get(documentAddress(collection, key))
    return bytes && new StoredDocument(collection, key, bytes)
  }

  static of(collection: string, key: DocumentKey, digest: Digest, unsent: Unsent, record: Uint8Array): StoredDocument {
    const bytes = makeBytes((writer) => {
      writer.rawString(digest)
      writeUnsent(writer, unsent)
      writer.raw(record)
    })
    const stored = new StoredDocument(collection, key, bytes)
    stored.#digest = digest
    return stored
  }

  get digest(): Digest {
    this.#digest ??= new ByteReader(this.bytes).rawString(DIGEST_BYTES) as Digest
    return this.#digest
  }

  get unsent(): Unsent {
    this.#unsent ??= readUnsent(new ByteReader(this.bytes.subarray(DIGEST_BYTES)))
    return this.#unsent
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

/** Every stored document in the range, in key order, deleted and purged ones included. */
export async function* scanDocuments(
  source: Source,
  collection: string,
  range: KeyRange,
  options?: ScanOptions,
): AsyncGenerator<StoredDocument[]> {
  const prefix = documentPrefix(collection)
  for await (const entries of source.scan(prefixed(prefix, range), options)) {
    yield entries.map(([key, bytes]) => new StoredDocument(collection, key.slice(prefix.length) as DocumentKey, bytes))
  }
}
